package timetable

import (
	"fmt"
	"strings"

	"github.com/routeseq/routeseq/cmd/routeseq/internal/human"
	"github.com/routeseq/routeseq/vrp"
)

// clock is the request's units in a second, or 0 to write times as the plain numbers that they are.
type clock float64

// wallClock takes times for seconds, unless the departure can only be Unix time in milliseconds.
func wallClock(departure float64) clock {
	if departure >= 1e12 {
		return 1000
	}
	return 1
}

// at writes a point in time.
func (c clock) at(t float64) string {
	if c == 0 {
		return human.Number(t)
	}
	return human.TimeOfDay(t / float64(c))
}

// span writes a length of time.
func (c clock) span(length float64) string {
	if c == 0 {
		return human.Number(length)
	}
	return human.Span(length / float64(c))
}

func (c clock) windows(windows ...vrp.Window) string {
	const shown = 3
	var parts []string
	for _, w := range windows[:min(len(windows), shown)] {
		switch {
		case w[0] != nil && w[1] != nil:
			parts = append(parts, c.at(*w[0])+" to "+c.at(*w[1]))
		case w[0] != nil:
			parts = append(parts, "from "+c.at(*w[0]))
		case w[1] != nil:
			parts = append(parts, "by "+c.at(*w[1]))
		default:
			return ""
		}
	}
	if len(windows) > shown {
		parts = append(parts, fmt.Sprintf("%d more", len(windows)-shown))
	}
	return strings.Join(parts, ", ")
}
