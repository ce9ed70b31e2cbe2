package timetable

import (
	"fmt"
	"math"
	"strings"

	"github.com/routeseq/routeseq/cmd/routeseq/internal/human"
	"github.com/routeseq/routeseq/vrp"
)

// clock writes times: as they are, or, when set, as seconds on a 24-hour clock.
type clock bool

const secondsPerDay = 24 * 60 * 60

// at writes a point in time. Days after the first are marked, except in Unix time, which is shown in UTC.
func (c clock) at(t float64) string {
	const unixTimeFrom = 1e9
	if !c {
		return human.Number(t)
	}
	day := math.Floor(t / secondsPerDay)
	seconds := int(t - day*secondsPerDay)
	text := fmt.Sprintf("%02d:%02d", seconds/3600, seconds/60%60)
	if day != 0 && t < unixTimeFrom {
		text += fmt.Sprintf("%+.0fd", day)
	}
	return text
}

// span writes a length of time.
func (c clock) span(length float64) string {
	switch minutes := int64(math.Round(length / 60)); {
	case !bool(c) || length == 0:
		return human.Number(length)
	case length < 60:
		return human.Number(length) + " s"
	case minutes < 60:
		return fmt.Sprintf("%d min", minutes)
	default:
		return fmt.Sprintf("%d h %02d min", minutes/60, minutes%60)
	}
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
