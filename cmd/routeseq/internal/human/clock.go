package human

import (
	"fmt"
	"math"
)

// TimeOfDay writes seconds on a 24-hour clock. Days after the first are marked, except in Unix time, which is shown in UTC.
func TimeOfDay(t float64) string {
	const secondsPerDay, unixTimeFrom = 24 * 60 * 60, 1e9
	day := math.Floor(t / secondsPerDay)
	seconds := int(t - day*secondsPerDay)
	text := fmt.Sprintf("%02d:%02d", seconds/3600, seconds/60%60)
	if day != 0 && t < unixTimeFrom {
		text += fmt.Sprintf("%+.0fd", day)
	}
	return text
}

// Span writes a length of time that is given in seconds.
func Span(seconds float64) string {
	switch minutes := int64(math.Round(seconds / 60)); {
	case seconds == 0:
		return "0"
	case seconds < 60:
		return Number(seconds) + " s"
	case minutes < 60:
		return fmt.Sprintf("%d min", minutes)
	default:
		return fmt.Sprintf("%d h %02d min", minutes/60, minutes%60)
	}
}
