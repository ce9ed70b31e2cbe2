package bench

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/routeseq/routeseq/vrp"
)

// amount is a sum of floats, with how far it may be from the solver's exact sum of rounded numbers.
type amount struct {
	value, slack float64
}

func (a amount) plus(x float64) amount {
	const precision, floatError = 1e6, 2e-15
	sum := a.value + x
	rounding := math.Abs(x - math.Round(x*precision)/precision)
	return amount{sum, a.slack + rounding + math.Abs(sum)*floatError}
}

// exceeds reports whether the amount is above a limit beyond all doubt.
func (a amount) exceeds(limit float64) bool {
	excess := a.plus(-limit)
	return excess.value > excess.slack+math.Abs(limit)*2e-15
}

func (a amount) isBelow(limit float64) bool {
	return amount{-a.value, a.slack}.exceeds(-limit)
}

// drive follows a route in the plainest way, sharing no code with the solver.
// It returns the route's cost, or the first rule that it breaks.
func drive(req *vrp.Request, sequence []string, objective vrp.Objective) (amount, error) {
	stops, err := inOrder(req, sequence)
	if err != nil {
		return amount{}, err
	}
	if err := checkLoads(&req.Vehicle, stops); err != nil {
		return amount{}, err
	}
	t := trip{req: req, at: req.Vehicle.Start}
	if departure := req.Vehicle.Window[0]; departure != nil {
		t.clock = t.clock.plus(*departure)
	}
	for _, stop := range stops {
		if err := errors.Join(t.driveTo(&stop.Location), t.serve(stop)); err != nil {
			return amount{}, fmt.Errorf("stop %q: %w", stop.ID, err)
		}
	}
	if err := t.driveTo(req.Vehicle.End); err != nil {
		return amount{}, fmt.Errorf("the end: %w", err)
	}
	if shiftEnd := req.Vehicle.Window[1]; shiftEnd != nil && t.clock.exceeds(*shiftEnd) {
		return amount{}, fmt.Errorf("the route ends at %v, after the shift", t.clock.value)
	}
	return map[vrp.Objective]amount{vrp.Distance: t.distance, vrp.TravelTime: t.driving, vrp.FinishTime: t.clock}[objective], nil
}

// inOrder checks that the sequence has each stop once, the locked ones in place and each after its predecessors.
func inOrder(req *vrp.Request, sequence []string) ([]vrp.Stop, error) {
	if len(sequence) != len(req.Stops) {
		return nil, fmt.Errorf("the route has %d stops of %d", len(sequence), len(req.Stops))
	}
	position := map[string]int{}
	for i, id := range sequence {
		position[id] = i
	}
	stops := make([]vrp.Stop, len(sequence))
	for given, stop := range req.Stops {
		at, served := position[stop.ID]
		switch {
		case !served:
			return nil, fmt.Errorf("stop %q is not served", stop.ID)
		case given < req.Locked && at != given:
			return nil, fmt.Errorf("stop %q is locked, but was moved", stop.ID)
		case slices.ContainsFunc(stop.After, func(id string) bool { return position[id] >= at }):
			return nil, fmt.Errorf("stop %q comes before one that it must follow", stop.ID)
		}
		stops[at] = stop
	}
	return stops, nil
}

func checkLoads(vehicle *vrp.Vehicle, stops []vrp.Stop) error {
	changes := [][]float64{vehicle.Load}
	for _, stop := range stops {
		changes = append(changes, stop.Load)
	}
	load := map[int]amount{}
	for served, change := range changes {
		for dimension, x := range change {
			load[dimension] = load[dimension].plus(x)
			if l := load[dimension]; l.isBelow(0) || len(vehicle.Capacity) > 0 && l.exceeds(vehicle.Capacity[dimension]) {
				return fmt.Errorf("the load is %v after %d stops", l.value, served)
			}
		}
	}
	return nil
}

// trip is the vehicle on its way.
type trip struct {
	req                      *vrp.Request
	at                       *int
	clock, driving, distance amount
}

// driveTo takes no time from or to an open end, which is nil.
func (t *trip) driveTo(to *int) error {
	from := t.at
	if t.at = to; from == nil || to == nil || *from == *to {
		return nil
	}
	duration, distance := t.req.Durations[*from][*to], 0.0
	if t.req.Distances != nil {
		distance = t.req.Distances[*from][*to]
	}
	if duration == vrp.NoLeg() || distance == vrp.NoLeg() {
		return errors.New("the leg to it is forbidden")
	}
	t.clock, t.driving, t.distance = t.clock.plus(duration), t.driving.plus(duration), t.distance.plus(distance)
	return nil
}

func (t *trip) serve(stop vrp.Stop) error {
	start := math.Inf(1)
	for _, window := range stop.Windows {
		switch opens, closes := window[0], window[1]; {
		case closes != nil && t.clock.exceeds(*closes):
		case opens == nil:
			start = t.clock.value
		default:
			start = min(start, max(t.clock.value, *opens))
		}
	}
	switch {
	case len(stop.Windows) == 0 || start == t.clock.value:
	case math.IsInf(start, 1):
		return fmt.Errorf("it is reached at %v, after its last window", t.clock.value)
	default:
		t.clock = amount{slack: t.clock.slack}.plus(start)
	}
	t.clock = t.clock.plus(stop.Service)
	return nil
}
