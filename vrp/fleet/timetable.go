package fleet

import (
	"cmp"
	"fmt"

	"github.com/routeseq/routeseq/vrp"
)

// plan writes the solution in the caller's ids and units.
func (s *search) plan(o *oracle) *Plan {
	plan := &Plan{Cost: s.costUnit.real(s.score.cost), Routes: []Route{}, Unserved: []Unserved{}, Stats: s.stats}
	for i := range s.routes {
		if r := &s.routes[i]; r.size() > 0 {
			described := s.describe(r)
			described.Optimal = o.proves(r.appendStops(nil), r.cost)
			plan.Routes = append(plan.Routes, described)
		}
	}
	for _, stop := range s.unserved {
		reason := cmp.Or(s.obstacle(stop), "no vehicle was found with room and time for it")
		plan.Unserved = append(plan.Unserved, Unserved{s.id(stop), reason})
	}
	return plan
}

func (in *instance) describe(r *route) Route {
	clock := in.timeUnit.real
	out := Route{Cost: in.costUnit.real(r.cost), Load: in.loadUnit.real(r.load)}
	var travel, service, wait int64
	for i, l := range r.legs[:r.size()] {
		arrival, departure := l.leave+l.travel, r.legs[i+1].leave
		start := departure - in.sites[l.to].service
		travel, service, wait = travel+l.travel, service+departure-start, wait+start-arrival
		out.Stops = append(out.Stops, in.id(l.to))
		out.Schedule = append(out.Schedule, vrp.Visit{
			ID: in.id(l.to), Arrival: clock(arrival), Wait: clock(start - arrival), Start: clock(start), Departure: clock(departure),
		})
	}
	first, last := r.legs[0], r.legs[r.size()]
	out.Totals = vrp.Totals{
		Departure:       clock(first.leave),
		Finish:          clock(last.leave + last.travel),
		TravelTime:      clock(travel + last.travel),
		Service:         clock(service),
		Wait:            clock(wait),
		LatestDeparture: clock(min(first.due-first.travel, first.leave+wait)),
	}
	if in.hasDistances() {
		out.Totals.Distance = new(out.Cost)
	}
	return out
}

// obstacle says why a vehicle with nothing else to do cannot serve the stop, or is empty if it can.
func (in *instance) obstacle(stop node) string {
	at, home, clock := in.sites[stop], in.sites[depot], in.timeUnit.text
	out, back := in.travel.at(depot, stop), in.travel.at(stop, depot)
	arrival := home.open + out
	finish := max(arrival, at.open) + at.service + back
	switch {
	case at.demand > in.capacity:
		return fmt.Sprintf("its demand of %s is above the capacity of %s", in.loadUnit.text(at.demand), in.loadUnit.text(in.capacity))
	case out == noLeg:
		return "the leg from the depot is forbidden, and no way through other stops was found"
	case back == noLeg:
		return "the leg back to the depot is forbidden, and no way through other stops was found"
	case arrival > at.close:
		return fmt.Sprintf("it closes at %s, but a vehicle straight from the depot arrives at %s", clock(at.close), clock(arrival))
	case finish > home.close:
		return fmt.Sprintf("the shift ends at %s, but a vehicle that serves only this stop is back at %s", clock(home.close), clock(finish))
	}
	return ""
}
