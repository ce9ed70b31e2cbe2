package report

import (
	"math"
	"time"

	"github.com/routeseq/routeseq/cmd/routeseq/internal/human"
)

// clock writes times. A request does not name its unit, so the zero value writes plain numbers.
type clock struct {
	// perSecond is the request's units in a second, or 0 when that is not known.
	perSecond float64
	unix      bool
}

// chooseClock recognises Unix time from 2001 to 2096, whose digits nobody can read.
func chooseClock(sample float64, secondsOfDay bool) clock {
	for _, perSecond := range []float64{1, 1000} {
		if seconds := sample / perSecond; seconds >= 1e9 && seconds < 4e9 {
			return clock{perSecond: perSecond, unix: true}
		}
	}
	if secondsOfDay {
		return clock{perSecond: 1}
	}
	return clock{}
}

// at writes a point in time.
func (c clock) at(t float64) string {
	if c.perSecond == 0 {
		return human.Number(t)
	}
	return human.TimeOfDay(t / c.perSecond)
}

// span writes a length of time.
func (c clock) span(length float64) string {
	if c.perSecond == 0 {
		return human.Number(length)
	}
	return human.Span(length / c.perSecond)
}

// step returns a round distance between the marks of an axis, no shorter than least.
func (c clock) step(least float64) float64 {
	for _, seconds := range []float64{60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200, 86400} {
		if step := seconds * c.perSecond; step >= least {
			return step
		}
	}
	power := math.Pow(10, math.Floor(math.Log10(least)))
	for _, multiple := range []float64{1, 2, 5} {
		if multiple*power >= least {
			return multiple * power
		}
	}
	return 10 * power
}

// unit tells the reader what the times mean.
func (c clock) unit(sample float64) string {
	switch {
	case c.unix:
		return "Unix time, shown in UTC, ending on " + time.Unix(int64(sample/c.perSecond), 0).UTC().Format("2 January 2006")
	case c.perSecond == 0:
		return "Times are in the request's own unit"
	default:
		return ""
	}
}
