package vrp_test

import (
	"math"
	"slices"

	"github.com/routeseq/routeseq/vrp"
)

// reference judges routes straight from a request, by the manual's words and with none of the product's code.
// It counts in thousandths, which the random requests never go below.
type reference struct {
	*vrp.Request
}

func milli(x float64) int64 {
	return int64(math.Round(x * 1000))
}

func plain(thousandths int64) float64 {
	return float64(thousandths) / 1000
}

// trip is what happens on a route that keeps every rule but perhaps the clock's.
type trip struct {
	visits                                              []vrp.LateVisit
	finish, finishLate, late, driving, distance, waited int64
}

func (r reference) departure() int64 {
	if r.Vehicle.Window[0] == nil {
		return 0
	}
	return milli(*r.Vehicle.Window[0])
}

// drive follows an order of some of the stops. It returns nil if that breaks a rule other than the clock's.
func (r reference) drive(order []int, departure int64) *trip {
	if !r.keepsOrder(order) || !r.keepsLoad(order) {
		return nil
	}
	t, at, clock := &trip{}, r.Vehicle.Start, departure
	move := func(to *int) bool {
		from := at
		if at = to; from == nil || to == nil || *from == *to {
			return true
		}
		if r.Durations[*from][*to] == vrp.NoLeg() || r.Distances != nil && r.Distances[*from][*to] == vrp.NoLeg() {
			return false
		}
		if r.Distances != nil {
			t.distance += milli(r.Distances[*from][*to])
		}
		t.driving += milli(r.Durations[*from][*to])
		clock += milli(r.Durations[*from][*to])
		return true
	}
	for _, k := range order {
		stop := &r.Stops[k]
		if !move(&stop.Location) {
			return nil
		}
		arrival := clock
		start, late := serve(stop.Windows, arrival)
		clock, t.late, t.waited = start+milli(stop.Service), t.late+late, t.waited+start-arrival
		t.visits = append(t.visits, vrp.LateVisit{Late: plain(late), Visit: vrp.Visit{
			ID: stop.ID, Arrival: plain(arrival), Wait: plain(start - arrival), Start: plain(start), Departure: plain(clock),
		}})
	}
	if !move(r.Vehicle.End) {
		return nil
	}
	if shiftEnd := r.Vehicle.Window[1]; shiftEnd != nil {
		t.finishLate = max(0, clock-milli(*shiftEnd))
	}
	t.finish, t.late = clock, t.late+t.finishLate
	return t
}

func serve(windows []vrp.Window, arrival int64) (start, late int64) {
	if len(windows) == 0 {
		return arrival, 0
	}
	start, late = math.MaxInt64, math.MaxInt64
	for _, w := range windows {
		switch {
		case w[1] != nil && milli(*w[1]) < arrival:
			late = min(late, arrival-milli(*w[1]))
		case w[0] == nil:
			start = arrival
		default:
			start = min(start, max(arrival, milli(*w[0])))
		}
	}
	if start == math.MaxInt64 {
		return arrival, late
	}
	return start, 0
}

func (r reference) keepsOrder(order []int) bool {
	for position, first := range order {
		for _, later := range order[position:] {
			if later < r.Locked && later < first || slices.Contains(r.Stops[first].After, r.Stops[later].ID) {
				return false
			}
		}
	}
	return true
}

func (r reference) keepsLoad(order []int) bool {
	load := map[int]int64{}
	add := func(changes []float64) bool {
		for dimension, change := range changes {
			load[dimension] += milli(change)
			if load[dimension] < 0 || r.Vehicle.Capacity != nil && load[dimension] > milli(r.Vehicle.Capacity[dimension]) {
				return false
			}
		}
		return true
	}
	return add(r.Vehicle.Load) && !slices.ContainsFunc(order, func(k int) bool { return !add(r.Stops[k].Load) })
}

func (r reference) objective() vrp.Objective {
	if r.Options.Objective != "" {
		return r.Options.Objective
	} else if r.Distances != nil {
		return vrp.Distance
	}
	return vrp.TravelTime
}

func (r reference) cost(t *trip) int64 {
	switch r.objective() {
	case vrp.Distance:
		return t.distance
	case vrp.FinishTime:
		return t.finish
	default:
		return t.driving
	}
}

func (r reference) givenOrder() []int {
	order := make([]int, len(r.Stops))
	for k := range order {
		order[k] = k
	}
	return order
}

func (r reference) indices(ids []string) []int {
	order := make([]int, len(ids))
	for k, id := range ids {
		order[k] = slices.IndexFunc(r.Stops, func(stop vrp.Stop) bool { return stop.ID == id })
	}
	return order
}

const none = math.MaxInt64

// truth is what trying every order of every subset of the stops shows.
type truth struct {
	leastCost, leastLate int64
	// servedSets holds the stops of each real route, as bits.
	servedSets map[int]bool
}

func (r reference) bruteForce() truth {
	found := truth{leastCost: none, leastLate: none, servedSets: map[int]bool{}}
	var try func(order []int, set int)
	try = func(order []int, set int) {
		if !r.keepsOrder(order) || !r.keepsLoad(order) {
			return
		}
		t := r.drive(order, r.departure())
		if t != nil && t.late == 0 {
			found.servedSets[set] = true
		}
		if t != nil && len(order) == len(r.Stops) {
			if found.leastLate = min(found.leastLate, t.late); t.late == 0 {
				found.leastCost = min(found.leastCost, r.cost(t))
			}
		}
		for k := range r.Stops {
			if set>>k&1 == 0 {
				try(append(order, k), set|1<<k)
			}
		}
	}
	try(nil, 0)
	return found
}

// serves reports whether some real route serves a set of stops, with any others.
func (t truth) serves(set int) bool {
	for served := range t.servedSets {
		if served&set == set {
			return true
		}
	}
	return false
}
