package vrp

import (
	"cmp"
	"math"
	"slices"

	"github.com/routeseq/routeseq/tsptw"
)

// clock converts between the caller's times and the solver's, which count units from the departure.
type clock struct {
	scale
	departure int64
	// horizon is a time of the caller's that no route outlasts. A later closing time binds nothing.
	horizon float64
}

func (c clock) time(moment int64) float64 {
	return c.number(c.departure + moment)
}

func (c clock) opening(open *float64) int64 {
	if open == nil || *open < c.time(-1) {
		return 0
	}
	return c.units(*open) - c.departure
}

func (c clock) closing(closes *float64) int64 {
	if closes == nil || *closes > c.horizon {
		return tsptw.Never
	}
	return c.units(*closes) - c.departure
}

func (v *Vehicle) departure() float64 {
	if v.Window[0] == nil {
		return 0
	}
	return *v.Window[0]
}

func (j *job) translateTimes() *Error {
	if fault := j.setClock(); fault != nil {
		return fault
	}
	j.instance.Deadline = j.clock.closing(j.req.Vehicle.Window[1])
	j.service, j.windows = append(j.service[:0], 0), j.windows[:0]
	for k := range j.req.Stops {
		stop := &j.req.Stops[k]
		j.service = append(j.service, j.clock.units(stop.Service))
		first := len(j.windows)
		for _, w := range stop.Windows {
			closes := j.clock.closing(w[1])
			j.windows = append(j.windows, tsptw.Window{Open: min(j.clock.opening(w[0]), closes), Close: closes})
		}
		j.instance.Stops[k].Windows = merged(j.windows[first:])
	}
	j.service = append(j.service, 0)
	return nil
}

// setClock chooses the scale of time from the times that a route can meet.
// So a closing time that stands for "never" costs no decimals.
func (j *job) setClock() *Error {
	legs, departure := j.survey(j.req.Durations), j.req.Vehicle.departure()
	s, busy := legs.scale.refined(departure), legs.total
	earliest, lastOpening := departure, departure
	for k := range j.req.Stops {
		stop := &j.req.Stops[k]
		s, busy = s.refined(stop.Service), busy+stop.Service
		for _, w := range stop.Windows {
			if w[0] != nil && *w[0] > departure {
				s, lastOpening = s.refined(*w[0]), max(lastOpening, *w[0])
			}
			if w[1] != nil {
				s, earliest = s.refined(*w[1]), min(earliest, *w[1])
			}
		}
	}
	if shiftEnd := j.req.Vehicle.Window[1]; shiftEnd != nil {
		s = s.refined(*shiftEnd)
	}
	horizon, terms := lastOpening+busy, 2*len(j.locations)
	s, fits := s.fitted(max(horizon, 0)-min(earliest, 0), terms)
	if !fits {
		return j.largestTime()
	}
	j.clock = clock{scale: s, departure: s.units(departure), horizon: horizon + float64(2*terms)/float64(s)}
	return nil
}

// largestTime blames the number that does most to put the clock out of range.
func (j *job) largestTime() *Error {
	largest, from, to := j.longestLeg(j.req.Durations)
	fault := totalTooLarge(largest).under("durations[%d][%d]", from, to)
	consider := func(x float64, field string, args ...any) {
		if math.Abs(x) > largest {
			largest, fault = math.Abs(x), totalTooLarge(x).under(field, args...)
		}
	}
	consider(j.req.Vehicle.departure(), "vehicle.window")
	for k, stop := range j.req.Stops {
		consider(stop.Service, "stops[%d].service", k)
		for index, w := range stop.Windows {
			if w[0] != nil && *w[0] > 0 {
				consider(*w[0], "stops[%d].windows[%d]", k, index)
			}
			if w[1] != nil && *w[1] < 0 {
				consider(*w[1], "stops[%d].windows[%d]", k, index)
			}
		}
	}
	return fault
}

// merged sorts windows and joins those that overlap, in place.
func merged(windows []tsptw.Window) []tsptw.Window {
	if len(windows) < 2 {
		return windows
	}
	slices.SortFunc(windows, func(a, b tsptw.Window) int { return cmp.Compare(a.Open, b.Open) })
	kept := windows[:1]
	for _, w := range windows[1:] {
		if last := &kept[len(kept)-1]; w.Open <= last.Close {
			last.Close = max(last.Close, w.Close)
		} else {
			kept = append(kept, w)
		}
	}
	return kept
}
