package vrp

import "math"

// loadDimensions returns the length of the first capacity or load that the request gives.
func loadDimensions(req *Request) int {
	if v := &req.Vehicle; len(v.Capacity) > 0 {
		return len(v.Capacity)
	} else if len(v.Load) > 0 {
		return len(v.Load)
	}
	for k := range req.Stops {
		if count := len(req.Stops[k].Load); count > 0 {
			return count
		}
	}
	return 0
}

// translateLoads gives each dimension a scale of its own, since litres and pallets have nothing in common.
func (j *job) translateLoads() *Error {
	dimensions := loadDimensions(j.req)
	if dimensions == 0 {
		return nil
	}
	var loaded []int
	for k := range j.req.Stops {
		if len(j.req.Stops[k].Load) > 0 {
			loaded = append(loaded, k)
		}
	}
	in, v := &j.instance, &j.req.Vehicle
	j.loads, in.Capacity = resized(j.loads, dimensions), make([]int64, dimensions)
	for dimension := range dimensions {
		s, peak, fault := j.loadScale(dimension, loaded)
		if fault != nil {
			return fault
		}
		j.loads[dimension], in.Capacity[dimension] = s, maxUnits-1
		if len(v.Capacity) > 0 && v.Capacity[dimension] <= peak {
			in.Capacity[dimension] = s.units(v.Capacity[dimension])
		}
	}
	in.Load = j.loadUnits(v.Load)
	for _, k := range loaded {
		in.Stops[k].Load = j.loadUnits(j.req.Stops[k].Load)
	}
	return nil
}

// loadScale returns the scale of one dimension, and a load that no route exceeds, even after rounding.
func (j *job) loadScale(dimension int, loaded []int) (s scale, peak float64, fault *Error) {
	v, s := &j.req.Vehicle, wholeUnits
	if len(v.Capacity) > 0 {
		s = s.refined(v.Capacity[dimension])
	}
	if len(v.Load) > 0 {
		s, peak = s.refined(v.Load[dimension]), v.Load[dimension]
	}
	var dropped, largest float64
	var culprit int
	for _, k := range loaded {
		change := j.req.Stops[k].Load[dimension]
		s, peak, dropped = s.refined(change), peak+max(change, 0), dropped+max(-change, 0)
		if math.Abs(change) > math.Abs(largest) {
			largest, culprit = change, k
		}
	}
	terms := len(loaded) + 1
	s, fits := s.fitted(max(peak, dropped), 2*terms)
	if !fits && len(v.Load) > 0 && v.Load[dimension] > math.Abs(largest) {
		return 0, 0, totalTooLarge(v.Load[dimension]).under("vehicle.load[%d]", dimension)
	} else if !fits {
		return 0, 0, totalTooLarge(largest).under("stops[%d].load[%d]", culprit, dimension)
	}
	return s, peak + float64(2*terms)/float64(s), nil
}

func (j *job) loadUnits(load []float64) []int64 {
	units := make([]int64, len(j.loads))
	for dimension, x := range load {
		units[dimension] = j.loads[dimension].units(x)
	}
	return units
}
