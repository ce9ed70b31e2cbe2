// Package timetable writes a response for a dispatcher to read.
package timetable

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/routeseq/routeseq/cmd/routeseq/internal/human"
	"github.com/routeseq/routeseq/vrp"
)

// Options say how to write a response.
type Options struct {
	// Name stands in for a request that has no id.
	Name string
	// Clock says that times are seconds, to be shown as hours and minutes.
	Clock bool
}

// sheet is one response being written.
type sheet struct {
	strings.Builder
	clock clock
	req   *vrp.Request
	resp  *vrp.Response
}

// Format returns the lines that describe a response. No text of the request's can act on a terminal.
func Format(req *vrp.Request, resp *vrp.Response, opts Options) string {
	s := &sheet{req: req, resp: resp}
	if opts.Clock {
		s.clock = wallClock(s.departure())
	}
	name := cmp.Or(resp.ID, opts.Name)
	if resp.VehicleID != "" {
		name += " (vehicle " + resp.VehicleID + ")"
	}
	switch {
	case resp.Error != nil:
		s.line("%s: error (%s)", name, resp.Error.Code)
		s.line("%s", resp.Error.Error())
	case resp.Cost != nil && resp.Totals != nil:
		s.line("%s: %s", name, s.verdict())
		s.route()
	default:
		s.line("%s: %s", name, s.verdict())
		s.conflict()
		s.fallback()
	}
	if stats := resp.Stats; stats != nil && resp.Error == nil {
		s.line("Answered in %s (%s model, %s search).", human.Milliseconds(stats.SolveMS), stats.Model, stats.Search)
	}
	return s.String()
}

func (s *sheet) line(format string, args ...any) {
	s.WriteString(human.Legible(fmt.Sprintf(format, args...)))
	s.WriteByte('\n')
}

func (s *sheet) verdict() string {
	switch s.resp.Status {
	case vrp.StatusOptimal:
		return "optimal, proved to be the best route"
	case vrp.StatusFeasible:
		return "feasible, the best route found " + s.cutShort()
	case vrp.StatusInfeasible:
		return "infeasible, proved impossible"
	case vrp.StatusUnknown:
		return "unknown, neither a route nor a proof " + s.cutShort()
	default:
		return string(s.resp.Status)
	}
}

func (s *sheet) cutShort() string {
	switch {
	case s.resp.Stats == nil:
		return "within the budget"
	case s.resp.Stats.StoppedBy == "cancel":
		return "before the interruption"
	default:
		return "within the " + s.resp.Stats.StoppedBy + " limit"
	}
}

func (s *sheet) route() {
	totals := s.resp.Totals
	s.cost()
	visits := make([]vrp.LateVisit, len(s.resp.Schedule))
	for i, visit := range s.resp.Schedule {
		visits[i].Visit = visit
	}
	s.table(visits, s.endRow(totals.Finish, 0))
	sum := fmt.Sprintf("Driving %s, service %s, waiting %s",
		s.clock.span(totals.TravelTime), s.clock.span(totals.Service), s.clock.span(totals.Wait))
	if totals.Distance != nil {
		sum += ", distance " + human.Number(*totals.Distance)
	}
	s.line("%s.", sum)
	if latest := s.clock.at(totals.LatestDeparture); latest != s.clock.at(totals.Departure) {
		s.line("Leaving as late as %s gives the same finish.", latest)
	}
}

// cost sets the route beside the given order and beside the bound.
func (s *sheet) cost() {
	cost := *s.resp.Cost
	label, value, difference := "Travel time", s.clock.span, s.clock.span
	// A finish time is a reading of the clock, so a share of it is counted from the departure.
	origin := 0.0
	switch s.resp.Objective {
	case vrp.Distance:
		label, value, difference = "Distance", human.Number, human.Number
	case vrp.FinishTime:
		label, value, origin = "Finish time", s.clock.at, s.resp.Totals.Departure
	}
	switch given := s.resp.Input; {
	case given == nil:
		s.line("%s %s.", label, value(cost))
	case given.Cost == nil:
		s.line("%s %s. The given order breaks a rule; this one keeps them all.", label, value(cost))
	case *given.Cost > cost:
		saving := *given.Cost - cost
		s.line("%s %s, against %s in the given order: saves %s (%s).",
			label, value(cost), value(*given.Cost), difference(saving), human.Percent(saving, *given.Cost-origin))
	default:
		s.line("%s %s. The given order stays: no saving.", label, value(cost))
	}
	if bound := s.resp.LowerBound; s.resp.Status == vrp.StatusFeasible && bound != nil {
		s.line("Not proved: no route beats %s, which leaves a gap of %s.", value(*bound), human.Percent(cost-*bound, cost-origin))
	}
}

func (s *sheet) conflict() {
	c := s.resp.Conflict
	if c == nil {
		return
	}
	s.line("Why: %s", c.Message)
	switch names := strings.Join(c.Stops, ", "); {
	case len(c.Stops) == 0:
	case len(c.Stops) == 1:
		s.line("Conflict: no route serves %s.", names)
	case c.Minimal:
		s.line("Conflict: no route serves all of %s. Without any one of them, the rest fit together.", names)
	default:
		s.line("Conflict: no route serves all of %s. Fewer of them may clash already.", names)
	}
}

func (s *sheet) fallback() {
	f := s.resp.Fallback
	if f == nil {
		s.line("No fallback: no order was found that keeps the other rules, however late it runs.")
		return
	}
	s.line("The least late order found is late by %s in all:", s.clock.span(f.Late))
	s.table(f.Schedule, s.endRow(s.fallbackFinish(), f.FinishLate))
}

func (s *sheet) departure() float64 {
	return *cmp.Or(s.req.Vehicle.Window[0], new(0.0))
}

// fallbackFinish adds the last leg to a fallback's schedule, which has no totals.
func (s *sheet) fallbackFinish() float64 {
	departure, from, to := s.departure(), s.req.Vehicle.Start, s.req.Vehicle.End
	if schedule := s.resp.Fallback.Schedule; len(schedule) > 0 {
		last := schedule[len(schedule)-1]
		departure, from = last.Departure, new(s.stops()[last.ID].Location)
	}
	if from != nil && to != nil && *from != *to {
		departure += s.req.Durations[*from][*to]
	}
	return departure
}
