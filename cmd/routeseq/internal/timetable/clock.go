package timetable

import (
	"fmt"
	"strings"

	"github.com/routeseq/routeseq/cmd/routeseq/internal/human"
	"github.com/routeseq/routeseq/vrp"
)

// clock writes times: as they are, or, when set, as seconds on a 24-hour clock.
type clock bool

// at writes a point in time.
func (c clock) at(t float64) string {
	if c {
		return human.TimeOfDay(t)
	}
	return human.Number(t)
}

// span writes a length of time.
func (c clock) span(length float64) string {
	if c {
		return human.Span(length)
	}
	return human.Number(length)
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
