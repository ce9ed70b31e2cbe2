package vrp

import (
	"slices"

	"github.com/routeseq/routeseq/tsptw"
)

// visit is one stop of a timetable, in the solver's units.
type visit struct {
	node                 int
	arrival, start, late int64
}

// drive follows an order of stops that uses no forbidden leg, each as early as possible, and returns the finish.
func (j *job) drive(route []int, each func(visit)) (finish int64) {
	previous, moment := 0, int64(0)
	for _, node := range route {
		v := j.serve(node, moment+j.travel(previous, node))
		each(v)
		previous, moment = node, v.start
	}
	return moment + j.travel(previous, j.end())
}

// serve waits for the next window if there is one, and otherwise serves late, on arrival.
func (j *job) serve(node int, arrival int64) visit {
	v := visit{node: node, arrival: arrival, start: arrival}
	for _, w := range j.instance.Stops[node-1].Windows {
		if arrival <= w.Close {
			v.start, v.late = max(arrival, w.Open), 0
			break
		}
		v.late = arrival - w.Close
	}
	return v
}

func (j *job) visitOf(v visit) Visit {
	return Visit{
		ID:        j.stop(v.node).ID,
		Arrival:   j.clock.time(v.arrival),
		Wait:      j.clock.number(v.start - v.arrival),
		Start:     j.clock.time(v.start),
		Departure: j.clock.time(v.start + j.service[v.node]),
	}
}

// timetable returns the schedule and the totals of a feasible route.
func (j *job) timetable(route []int) ([]Visit, *Totals) {
	schedule := make([]Visit, 0, len(route))
	var service, wait int64
	finish := j.drive(route, func(v visit) {
		schedule = append(schedule, j.visitOf(v))
		service, wait = service+j.service[v.node], wait+v.start-v.arrival
	})
	totals := &Totals{
		Departure:       j.clock.time(0),
		Finish:          j.clock.time(finish),
		TravelTime:      j.clock.number(finish - service - wait),
		Service:         j.clock.number(service),
		Wait:            j.clock.number(wait),
		LatestDeparture: j.clock.time(j.latestDeparture(route, finish)),
	}
	if j.req.Distances != nil {
		totals.Distance = new(j.distance.number(j.routeDistance(route)))
	}
	return schedule, totals
}

func (j *job) routeDistance(route []int) int64 {
	previous, total := 0, int64(0)
	for _, node := range route {
		previous, total = node, total+j.legDistance(previous, node)
	}
	return total + j.legDistance(previous, j.end())
}

// latestDeparture walks a feasible route back from its finish, starting each service as late as a window allows.
func (j *job) latestDeparture(route []int, finish int64) int64 {
	next, moment := j.end(), finish
	for _, node := range slices.Backward(route) {
		next, moment = node, latestStart(j.instance.Stops[node-1].Windows, moment-j.travel(node, next))
	}
	return moment - j.travel(0, next)
}

func latestStart(windows []tsptw.Window, limit int64) int64 {
	for _, w := range slices.Backward(windows) {
		if w.Open <= limit {
			return min(limit, w.Close)
		}
	}
	return limit
}

// lateTimetable words an order that keeps every rule but the clock's.
func (j *job) lateTimetable(route []int) *Fallback {
	schedule := make([]LateVisit, 0, len(route))
	var late uint64 // a thousand delays can pass the range of int64
	finish := j.drive(route, func(v visit) {
		schedule = append(schedule, LateVisit{Visit: j.visitOf(v), Late: j.clock.number(v.late)})
		late += uint64(v.late)
	})
	finishLate := max(0, finish-j.instance.Deadline)
	return &Fallback{
		Sequence:   j.ids(route),
		Schedule:   schedule,
		FinishLate: j.clock.number(finishLate),
		Late:       float64(late+uint64(finishLate)) / float64(j.clock.scale),
	}
}
