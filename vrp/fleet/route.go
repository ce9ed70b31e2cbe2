package fleet

import "slices"

// leg is a drive within a route, with all that a constant-time insertion test needs.
type leg struct {
	from, to     node
	cost, travel int64
	leave        int64 // the earliest departure from `from`
	due          int64 // the latest arrival at `to` that keeps the rest of the route on time
}

// route runs from the depot to the depot. The stop at position i ends legs[i], and an unused route has one leg.
type route struct {
	legs       []leg
	cost, load int64
	scan       int64 // the last search for a slot that looked here
}

func (r *route) size() int {
	return len(r.legs) - 1
}

func (r *route) position(stop node) int {
	for i := range r.legs {
		if r.legs[i].to == stop {
			return i
		}
	}
	return -1
}

// appendStops appends the route's stops, in order, to dst.
func (r *route) appendStops(dst []node) []node {
	return appendEnds(dst, r.legs[:r.size()])
}

func appendEnds(dst []node, legs []leg) []node {
	for i := range legs {
		dst = append(dst, legs[i].to)
	}
	return dst
}

func (in *instance) leg(from, to node) leg {
	return leg{from: from, to: to, cost: in.cost.at(from, to), travel: in.travel.at(from, to)}
}

// lay makes r visit the stops in order. The caller must retime it.
func (in *instance) lay(r *route, stops []node) {
	r.legs = r.legs[:0]
	last := depot
	for _, stop := range stops {
		r.legs = append(r.legs, in.leg(last, stop))
		last = stop
	}
	r.legs = append(r.legs, in.leg(last, depot))
}

// evaluate returns the route that visits the stops in order, and whether it is on time.
func (in *instance) evaluate(stops []node) (r route, feasible bool) {
	in.lay(&r, stops)
	feasible = in.retime(&r) == onTime
	return r, feasible
}

// cut takes count stops out of r, from a position on. The caller must retime it.
func (in *instance) cut(r *route, position, count int) {
	r.legs[position] = in.leg(r.legs[position].from, r.legs[position+count].to)
	r.legs = slices.Delete(r.legs, position+1, position+count+1)
}

const onTime = -1

// retime works out the times and totals of r. It returns onTime, or gives up at the first leg that arrives late.
func (in *instance) retime(r *route) (late int) {
	clock := in.sites[depot].open
	var cost, load int64
	for i := range r.legs {
		l := &r.legs[i]
		at := &in.sites[l.to]
		l.leave = clock
		if clock += l.travel; clock > at.close {
			return i
		}
		clock = max(clock, at.open) + at.service
		cost += l.cost
		load += at.demand
	}
	r.cost, r.load = cost, load
	due := in.sites[depot].close
	for i := len(r.legs) - 1; i >= 0; i-- {
		l := &r.legs[i]
		l.due = due
		at := &in.sites[l.from]
		due = min(at.close, due-l.travel-at.service)
	}
	return onTime
}

// splice puts a stop at a position where it is known to fit, and retimes only as far as the times change.
func (in *instance) splice(r *route, position int, stop node) {
	r.legs = append(r.legs, leg{})
	legs := r.legs
	copy(legs[position+1:], legs[position:])
	before, after := &legs[position], &legs[position+1]
	r.cost -= before.cost
	before.to, before.cost, before.travel = stop, in.cost.into(stop)[before.from], in.travel.into(stop)[before.from]
	after.from, after.cost, after.travel = stop, in.cost.at(stop, after.to), in.travel.at(stop, after.to)
	r.cost += before.cost + after.cost
	r.load += in.sites[stop].demand

	for i := position + 1; i < len(legs); i++ {
		at := &in.sites[legs[i].from]
		leave := max(legs[i-1].leave+legs[i-1].travel, at.open) + at.service
		if leave == legs[i].leave && i > position+1 {
			break
		}
		legs[i].leave = leave
	}
	for i := position; i >= 0; i-- {
		at := &in.sites[legs[i].to]
		due := min(at.close, legs[i+1].due-legs[i+1].travel-at.service)
		if due == legs[i].due && i < position {
			break
		}
		legs[i].due = due
	}
}
