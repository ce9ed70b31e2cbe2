package report

import (
	"fmt"

	"github.com/routeseq/routeseq/cmd/routeseq/internal/human"
	"github.com/routeseq/routeseq/vrp"
)

// route is one response, ready for the templates.
type route struct {
	Name, Vehicle string
	Status        vrp.Status
	Verdict       string
	Stops         int
	Cost          string
	// Brief is the outcome in a few words, for the route's line in a list.
	Brief    string
	Problem  *problem
	Facts    []fact
	Maps     []*chart
	Timeline *timeline
	Undrawn  bool

	change  change
	solveMS float64
}

// fact is one headline figure.
type fact struct {
	Label, Value, Note string
	// Tone is "good", "bad" or empty.
	Tone string
}

// problem says why there is no route.
type problem struct {
	Heading, Message string
	Stops, Details   []string
}

// change compares a response with the order in which the stops were given.
type change int

const (
	noRoute change = iota
	unchanged
	cheaper
	madeFeasible
)

var verdicts = map[vrp.Status]string{
	vrp.StatusOptimal:    "Proved best",
	vrp.StatusFeasible:   "Best found, not proved",
	vrp.StatusInfeasible: "Proved impossible",
	vrp.StatusUnknown:    "No route found",
	vrp.StatusError:      "Not solved",
}

func summarize(req *vrp.Request, resp *vrp.Response, position int) *route {
	r := &route{Name: human.Legible(resp.ID), Vehicle: human.Legible(resp.VehicleID), Status: resp.Status, Verdict: verdicts[resp.Status]}
	if r.Name == "" || r.Name == r.Vehicle {
		r.Name, r.Vehicle = r.Vehicle, ""
	}
	if r.Name == "" {
		r.Name = fmt.Sprintf("Request %d", position)
	}
	if req != nil {
		r.Stops = len(req.Stops)
	}
	if resp.Stats != nil {
		r.solveMS = resp.Stats.SolveMS
	}
	if resp.Cost == nil {
		r.Problem = explain(resp)
		r.Brief = r.Problem.Message
		return r
	}
	r.Cost = human.Number(*resp.Cost)
	r.change, r.Brief = compareWithInput(resp)
	return r
}

func compareWithInput(resp *vrp.Response) (change, string) {
	switch {
	case resp.Input == nil || resp.Input.Cost == nil:
		return madeFeasible, "the given order broke a rule"
	case *resp.Cost < *resp.Input.Cost && resp.Objective == vrp.FinishTime:
		// A share of a clock time means nothing.
		return cheaper, "earlier than the given order"
	case *resp.Cost < *resp.Input.Cost:
		return cheaper, human.Percent(*resp.Input.Cost-*resp.Cost, *resp.Input.Cost) + " below the given order"
	default:
		return unchanged, "order kept"
	}
}

func explain(resp *vrp.Response) *problem {
	switch {
	case resp.Error != nil:
		return &problem{Heading: "Error: " + human.Legible(string(resp.Error.Code)), Message: human.Legible(resp.Error.Error())}
	case resp.Conflict == nil:
		return &problem{Heading: "Out of budget", Message: "The search ended with neither a route nor a proof. A higher limit may find one."}
	}
	p := &problem{Heading: "These stops cannot all be served", Message: human.Legible(resp.Conflict.Message)}
	for _, id := range resp.Conflict.Stops {
		p.Stops = append(p.Stops, human.Legible(id))
	}
	switch len(p.Stops) {
	case 0:
		p.Heading = "The vehicle cannot make this trip, even with no stops"
	case 1:
		p.Heading = "This stop cannot be served"
	}
	return p
}

func (r *route) draw(t *trip) {
	if t.resp.Cost != nil {
		r.Cost = t.cost(*t.resp.Cost)
	}
	r.Facts = routeFacts(t)
	r.Maps = routeMaps(t)
	r.Timeline = routeTimeline(t)
}

func routeFacts(t *trip) []fact {
	var facts []fact
	resp := t.resp
	if resp.Cost != nil {
		facts = append(facts, costFact(t))
	}
	if resp.Cost != nil && resp.Input != nil {
		facts = append(facts, savingFact(t))
	}
	if f := resp.Fallback; f != nil {
		facts = append(facts, fact{Label: "Lateness", Value: t.clock.span(f.Late), Note: "in the least late order found", Tone: "bad"})
	}
	if t.timed {
		facts = append(facts, fact{Label: "Finish", Value: t.clock.at(t.finish), Note: "leaving at " + t.clock.at(t.departure)})
	}
	if s := resp.Totals; s != nil {
		waiting := fact{Label: "Waiting", Value: t.clock.span(s.Wait), Note: t.clock.span(s.Service) + " of service"}
		if s.LatestDeparture > s.Departure {
			waiting.Note = "could leave at " + t.clock.at(s.LatestDeparture)
		}
		facts = append(facts, waiting)
	}
	if s := resp.Stats; s != nil {
		facts = append(facts, fact{Label: "Solving time", Value: human.Milliseconds(s.SolveMS), Note: "for " + human.Count(len(t.req.Stops), "stop")})
	}
	return facts
}

func costFact(t *trip) fact {
	resp := t.resp
	f := fact{Label: t.objective(), Value: t.cost(*resp.Cost), Note: "not proved best"}
	if resp.Status == vrp.StatusOptimal {
		f.Note = "no order does better"
	} else if resp.LowerBound != nil {
		f.Note = "no order beats " + t.cost(*resp.LowerBound)
	}
	return f
}

func savingFact(t *trip) fact {
	switch change, brief := compareWithInput(t.resp); change {
	case madeFeasible:
		return fact{Label: "Given order", Value: "Repaired", Note: "it broke a rule", Tone: "good"}
	case cheaper:
		saved := *t.resp.Input.Cost - *t.resp.Cost
		if t.resp.Objective == vrp.Distance {
			return fact{Label: "Saved", Value: human.Number(saved), Note: brief, Tone: "good"}
		}
		return fact{Label: "Saved", Value: t.clock.span(saved), Note: brief, Tone: "good"}
	default:
		return fact{Label: "Given order", Value: "Kept", Note: "nothing better was found"}
	}
}
