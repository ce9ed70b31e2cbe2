package fleet

const (
	meanRemoved = 12.0 // stops per ruin
	maxString   = 15.0 // stops taken from one route
	splitRate   = 0.5  // how often a string spares some stops in its middle
	spareMore   = 0.9  // the chance of sparing one more, each time
	crossRate   = 0.5  // how often two ruined routes try to swap ends
	maxRetried  = 8    // unserved stops offered a place per step
)

// gap is the leg of a route from which a string was removed.
type gap struct {
	route, position int
}

// ruin removes a string of consecutive stops from each of a few routes that pass near one stop.
func (s *search) ruin(centre node) {
	longest := min(maxString, max(1, float64(s.stops()-len(s.unserved))/float64(max(1, len(s.best)))))
	strings := int(1 + float64(s.random.Float64()*(4*meanRemoved/(1+longest)-1)))
	s.gaps = s.gaps[:0]
	for _, stop := range s.neighbours(centre) {
		if r := int(s.routeOf[stop]); r != nowhere && !s.isTouched(r) {
			s.removeString(r, stop, longest)
			if len(s.touched) == strings {
				break
			}
		}
	}
	if len(s.gaps) > 1 && s.random.Float64() < crossRate {
		s.cross(s.gaps[0], s.gaps[s.between(1, len(s.gaps)-1)])
	}
}

// cross swaps the ends of two routes at their gaps, if both then keep the rules.
// Strings alone are too short to make this change, which long routes need.
func (s *search) cross(a, b gap) {
	first, second := &s.routes[a.route], &s.routes[b.route]
	x, y := &first.legs[a.position], &second.legs[b.position]
	if x.leave+s.travel.at(x.from, y.to) > y.due || y.leave+s.travel.at(y.from, x.to) > x.due {
		return
	}
	shift := s.loadFrom(second, b.position) - s.loadFrom(first, a.position)
	if first.load+shift > s.capacity || second.load-shift > s.capacity {
		return
	}
	s.order = appendEnds(appendEnds(s.order[:0], first.legs[:a.position]), second.legs[b.position:second.size()])
	split := len(s.order)
	s.order = appendEnds(appendEnds(s.order, second.legs[:b.position]), first.legs[a.position:first.size()])
	s.assign(a.route, s.order[:split])
	s.assign(b.route, s.order[split:])
}

func (in *instance) loadFrom(r *route, position int) (load int64) {
	for i := position; i < r.size(); i++ {
		load += in.sites[r.legs[i].to].demand
	}
	return load
}

// pickRetries moves a random few of the unserved stops to the end of the list, and counts the others.
func (s *search) pickRetries() (waiting int) {
	waiting = max(0, len(s.unserved)-maxRetried)
	for i := len(s.unserved) - 1; i >= waiting; i-- {
		j := s.random.IntN(i + 1)
		s.unserved[i], s.unserved[j] = s.unserved[j], s.unserved[i]
	}
	return waiting
}

// removeString removes stops around the given one from route r.
func (s *search) removeString(r int, stop node, longest float64) {
	size, position := s.routes[r].size(), s.routes[r].position(stop)
	length := min(size, int(1+float64(s.random.Float64()*min(float64(size), longest))))
	spared := 0
	if length > 1 && length < size && s.random.Float64() < splitRate {
		for spared = 1; length+spared < size && s.random.Float64() < spareMore; {
			spared++
		}
	}
	span := length + spared
	first := s.between(max(0, position-span+1), min(position, size-span))
	if spared > 0 {
		tail := s.between(1, length-1)
		s.remove(r, first+span-tail, tail)
		length -= tail
	}
	s.remove(r, first, length)
	s.mend(r)
	s.gaps = append(s.gaps, gap{r, min(first, s.routes[r].size())})
}

// between draws a number from low to high, both included.
func (s *search) between(low, high int) int {
	return low + s.random.IntN(high-low+1)
}
