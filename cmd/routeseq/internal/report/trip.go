package report

import (
	"math"
	"slices"
	"strings"

	"github.com/routeseq/routeseq/cmd/routeseq/internal/human"
	"github.com/routeseq/routeseq/vrp"
)

// trip joins a request with the order to draw: its route, else its fallback, else the given order.
type trip struct {
	req   *vrp.Request
	resp  *vrp.Response
	clock clock
	calls []call
	// timed is false when the calls are only the given order, with no timetable.
	timed             bool
	departure, finish float64
	finishLate        float64
}

// call is a stop and its visit.
type call struct {
	vrp.LateVisit
	stop *vrp.Stop
	// given is the stop's index in the request, which ties its map pins to its timeline row.
	given    int
	conflict bool
}

func newTrip(req *vrp.Request, resp *vrp.Response, secondsOfDay bool) *trip {
	t := &trip{req: req, resp: resp, departure: side(req.Vehicle.Window[0], 0)}
	switch {
	case resp.Totals != nil:
		visits := make([]vrp.LateVisit, len(resp.Schedule))
		for i, v := range resp.Schedule {
			visits[i].Visit = v
		}
		t.timed, t.calls, t.finish = true, t.callsOf(visits), resp.Totals.Finish
	case resp.Fallback != nil:
		t.timed, t.calls, t.finishLate = true, t.callsOf(resp.Fallback.Schedule), resp.Fallback.FinishLate
		t.finish = t.homecoming()
	default:
		t.calls = t.givenOrder()
	}
	t.clock = chooseClock(t.period().to, secondsOfDay)
	return t
}

func (t *trip) givenOrder() []call {
	visits := make([]vrp.LateVisit, len(t.req.Stops))
	for i, stop := range t.req.Stops {
		visits[i].ID = stop.ID
	}
	return t.callsOf(visits)
}

func (t *trip) callsOf(visits []vrp.LateVisit) []call {
	index := make(map[string]int, len(t.req.Stops))
	for i, stop := range t.req.Stops {
		index[stop.ID] = i
	}
	calls := make([]call, 0, len(visits))
	for _, v := range visits {
		if i, ok := index[v.ID]; ok {
			conflict := t.resp.Conflict != nil && slices.Contains(t.resp.Conflict.Stops, v.ID)
			calls = append(calls, call{LateVisit: v, stop: &t.req.Stops[i], given: i, conflict: conflict})
		}
	}
	return calls
}

// homecoming is when the calls end, for a fallback, which has no totals.
func (t *trip) homecoming() float64 {
	at, from, end := t.departure, t.req.Vehicle.Start, t.req.Vehicle.End
	if len(t.calls) > 0 {
		last := t.calls[len(t.calls)-1]
		at, from = last.Departure, &last.stop.Location
	}
	if from == nil || end == nil || *from == *end {
		return at
	}
	return at + t.req.Durations[*from][*end]
}

func (t *trip) reordered() bool {
	return !slices.IsSortedFunc(t.calls, func(a, b call) int { return a.given - b.given })
}

// period is the stretch of time worth drawing.
func (t *trip) period() interval {
	p := interval{t.departure, t.departure}
	if t.timed {
		p.to = t.finish
	} else {
		for _, c := range t.calls {
			for _, w := range c.stop.Windows {
				p.to = max(p.to, side(w[0], p.to), side(w[1], p.to))
			}
		}
	}
	// A long first wait, as after leaving at 0 for windows in Unix time, would squeeze all else into a corner.
	if t.timed && len(t.calls) > 0 {
		first := t.calls[0]
		if rest := p.to - first.Start; rest > 0 && first.Wait > 2*rest {
			p.from = first.Start - rest/4
		}
	}
	if end := side(t.req.Vehicle.Window[1], math.Inf(1)); end > p.to && end-p.to <= p.length()/4 {
		p.to = end
	}
	return p
}

func (t *trip) objective() string {
	return strings.ReplaceAll(string(t.resp.Objective), "_", " ")
}

func (t *trip) cost(value float64) string {
	switch t.resp.Objective {
	case vrp.FinishTime:
		return t.clock.at(value)
	case vrp.TravelTime:
		return t.clock.span(value)
	default:
		return human.Number(value)
	}
}

// side returns a side of a window, or what stands for an open one.
func side(value *float64, open float64) float64 {
	if value == nil {
		return open
	}
	return *value
}
