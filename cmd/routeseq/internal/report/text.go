package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// legible spells out the characters that a browser would hide or obey.
func legible(text string) string {
	var b strings.Builder
	for _, r := range text {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// number writes up to six decimals, as many as a request keeps, and groups the digits of long numbers.
func number(value float64) string {
	exact := strconv.FormatFloat(math.Abs(value), 'f', -1, 64)
	whole, decimals, _ := strings.Cut(exact, ".")
	if len(decimals) > 6 {
		whole, decimals, _ = strings.Cut(strconv.FormatFloat(math.Abs(value), 'f', 6, 64), ".")
	}
	if len(whole) > 4 {
		for i := len(whole) - 3; i > 0; i -= 3 {
			whole = whole[:i] + "\u202f" + whole[i:]
		}
	}
	text := strings.TrimSuffix(whole+"."+strings.TrimRight(decimals, "0"), ".")
	if value < 0 && text != "0" {
		return "−" + text
	}
	return text
}

func percent(part, whole float64) string {
	share := 100 * part / math.Abs(whole)
	switch {
	case whole == 0 || part == 0:
		return "0%"
	case share < 0.1:
		return "under 0.1%"
	default:
		return fmt.Sprintf("%.1f%%", share)
	}
}

func milliseconds(ms float64) string {
	switch {
	case ms >= 1000:
		return fmt.Sprintf("%.1f s", ms/1000)
	case ms >= 10:
		return fmt.Sprintf("%.0f ms", ms)
	default:
		return fmt.Sprintf("%.2f ms", ms)
	}
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return number(float64(n)) + " " + noun
}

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

func (c clock) moment(t float64) time.Time {
	return time.Unix(int64(t/c.perSecond), 0).UTC()
}

// at writes a point in time.
func (c clock) at(t float64) string {
	switch {
	case c.perSecond == 0:
		return number(t)
	case c.unix && c.moment(t).Second() != 0:
		return c.moment(t).Format("15:04:05")
	default:
		return c.moment(t).Format("15:04")
	}
}

// span writes a length of time.
func (c clock) span(length float64) string {
	if c.perSecond == 0 || length == 0 {
		return number(length)
	}
	seconds := length / c.perSecond
	switch minutes := int(math.Round(seconds / 60)); {
	case seconds < 120:
		return number(seconds) + " s"
	case minutes < 60:
		return fmt.Sprintf("%d min", minutes)
	default:
		return fmt.Sprintf("%d h %02d min", minutes/60, minutes%60)
	}
}

// step returns a round distance between the marks of an axis, no shorter than least.
func (c clock) step(least float64) float64 {
	for _, seconds := range []float64{1, 5, 10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200, 86400} {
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
		return "Unix time, shown in UTC, ending on " + c.moment(sample).Format("2 January 2006")
	case c.perSecond == 0:
		return "Times are in the request's own unit"
	default:
		return ""
	}
}
