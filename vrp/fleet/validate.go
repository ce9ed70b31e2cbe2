package fleet

import (
	"cmp"
	"fmt"
	"math"

	"github.com/routeseq/routeseq/vrp"
)

// With these bounds every clock time and every total of MaxStops stops is exact in whole units.
const (
	maxAmount = 1e11 // a leg, a service time or a demand
	maxBound  = 1e15 // a side of a window, or the capacity
)

func invalid(field, format string, args ...any) *vrp.Error {
	return &vrp.Error{Code: vrp.CodeInvalid, Field: field, Message: fmt.Sprintf(format, args...)}
}

// validate returns the first fault of the input.
func validate(p *Problem, o Options) *vrp.Error {
	if p == nil {
		return invalid("problem", "is nil")
	}
	if len(p.Stops) > MaxStops {
		message := fmt.Sprintf("has %d stops, and the limit is %d", len(p.Stops), MaxStops)
		return &vrp.Error{Code: vrp.CodeTooLarge, Field: "stops", Message: message}
	}
	return cmp.Or(checkLocations(p), checkFleet(p), checkStops(p), checkOptions(o), checkFrom(p, o.From))
}

func checkLocations(p *Problem) *vrp.Error {
	size := len(p.Durations)
	if size == 0 {
		return invalid("durations", "is required")
	}
	if err := checkMatrix("durations", p.Durations, size); err != nil {
		return err
	}
	if len(p.Coordinates) > 0 && len(p.Coordinates) != size {
		return invalid("coordinates", "has %d points, but durations has %d locations", len(p.Coordinates), size)
	}
	for i, point := range p.Coordinates {
		if sum := point[0] + point[1]; math.IsNaN(sum) || math.IsInf(sum, 0) {
			return invalid(fmt.Sprintf("coordinates[%d]", i), "must be two finite numbers, not %v", point)
		}
	}
	if len(p.Distances) == 0 {
		return nil
	}
	return checkMatrix("distances", p.Distances, size)
}

func checkMatrix(field string, m vrp.Matrix, size int) *vrp.Error {
	if len(m) != size {
		return invalid(field, "has %d rows, but durations has %d", len(m), size)
	}
	for i, row := range m {
		if len(row) != size {
			return invalid(fmt.Sprintf("%s[%d]", field, i), "has %d entries, but the matrix has %d rows", len(row), size)
		}
		for j, v := range row {
			if i != j && v != vrp.NoLeg() && !within(v, 0, maxAmount) {
				return checkNumber(fmt.Sprintf("%s[%d][%d]", field, i, j), v, 0, maxAmount)
			}
		}
	}
	return nil
}

func checkFleet(p *Problem) *vrp.Error {
	shift := p.Shift
	if shift[0] == nil {
		shift[0] = new(0.0)
	}
	return cmp.Or(
		checkLocation("depot", p.Depot, len(p.Durations)),
		checkWindow("shift", shift),
		checkCount("vehicles", p.Vehicles),
		checkNumber("capacity", p.Capacity, 0, maxBound),
	)
}

func checkStops(p *Problem) *vrp.Error {
	first := make(map[string]int, len(p.Stops))
	for i, s := range p.Stops {
		field := fmt.Sprintf("stops[%d].", i)
		if s.ID == "" {
			return invalid(field+"id", "is required")
		}
		if j, taken := first[s.ID]; taken {
			return invalid(field+"id", "%q is also the id of stops[%d]", s.ID, j)
		}
		first[s.ID] = i
		if err := cmp.Or(
			checkLocation(field+"location", s.Location, len(p.Durations)),
			checkNumber(field+"demand", s.Demand, 0, maxAmount),
			checkNumber(field+"service", s.Service, 0, maxAmount),
			checkWindow(field+"window", s.Window),
		); err != nil {
			return err
		}
	}
	return nil
}

func checkOptions(o Options) *vrp.Error {
	return cmp.Or(
		checkCount("options.time_limit", o.TimeLimit),
		checkCount("options.iterations", o.Iterations),
		checkCount("options.concurrency", o.Concurrency),
	)
}

func checkFrom(p *Problem, from [][]string) *vrp.Error {
	listed := make(map[string]bool, len(p.Stops))
	for _, s := range p.Stops {
		listed[s.ID] = false
	}
	for r, ids := range from {
		for i, id := range ids {
			field := fmt.Sprintf("options.from[%d][%d]", r, i)
			switch twice, known := listed[id]; {
			case !known:
				return invalid(field, "the problem has no stop %q", id)
			case twice:
				return invalid(field, "stop %q is in the plan twice", id)
			}
			listed[id] = true
		}
	}
	return nil
}

func checkLocation(field string, location, size int) *vrp.Error {
	if location < 0 || location >= size {
		return invalid(field, "is %d, but the matrix has locations 0 to %d", location, size-1)
	}
	return nil
}

func checkWindow(field string, w vrp.Window) *vrp.Error {
	for _, side := range w {
		if side != nil && !within(*side, -maxBound, maxBound) {
			return checkNumber(field, *side, -maxBound, maxBound)
		}
	}
	if w[0] != nil && w[1] != nil && *w[0] > *w[1] {
		return invalid(field, "closes at %s, before it opens at %s", plain(*w[1]), plain(*w[0]))
	}
	return nil
}

func checkCount[T ~int | ~int64](field string, count T) *vrp.Error {
	if count < 0 {
		return invalid(field, "must not be negative, but is %v", count)
	}
	return nil
}

func checkNumber(field string, v, low, high float64) *vrp.Error {
	if !within(v, low, high) {
		return invalid(field, "must be a number from %g to %g, not %g", low, high, v)
	}
	return nil
}

// within is false for NaN.
func within(v, low, high float64) bool {
	return v >= low && v <= high
}
