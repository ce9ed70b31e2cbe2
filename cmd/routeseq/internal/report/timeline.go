package report

import (
	"math"
	"strconv"
	"strings"

	"github.com/routeseq/routeseq/cmd/routeseq/internal/human"
	"github.com/routeseq/routeseq/vrp"
)

// denseRows is the length from which a timeline's rows are drawn thinner.
const denseRows = 40

// timeline is rows of bars over one axis. Positions are percentages, so that it fits any width.
type timeline struct {
	Heading, Unit string
	Column        string
	Ticks         []tick
	Rows          []row
	Dense         bool
	// Legend lists the kinds of bar in use.
	Legend []barKind

	clock clock
	shown interval
	used  map[barKind]bool
}

type tick struct {
	At    float64
	Label string
}

type row struct {
	// Key ties the row to marks on a map. It is empty for the ends of a route.
	Key               string
	Class             string
	Rank, Name, Value string
	Tag, Hint         string
	Bars              []bar
}

type bar struct {
	Kind        barKind
	Left, Width float64
	// CutLeft and CutRight are set where the bar goes on past the edge of the timeline.
	CutLeft, CutRight bool
}

// barKind is both a CSS class and a word of the legend.
type barKind string

const (
	windowBar  barKind = "window"
	driveBar   barKind = "driving"
	waitBar    barKind = "waiting"
	serviceBar barKind = "service"
	lateBar    barKind = "late"
)

type interval struct{ from, to float64 }

func (i interval) length() float64 { return i.to - i.from }

func newTimeline(heading string, period interval, c clock) *timeline {
	const margin, mostTicks = 0.025, 9
	if period.length() <= 0 {
		period.to = period.from + 1
	}
	pad := period.length() * margin
	tl := &timeline{Heading: heading, Unit: c.unit(period.to), clock: c, used: map[barKind]bool{}}
	tl.shown = interval{period.from - pad, period.to + pad}
	step := c.step(period.length() / mostTicks)
	first := math.Ceil(period.from / step)
	for i := range mostTicks + 1 {
		if at := (first + float64(i)) * step; at <= period.to {
			tl.Ticks = append(tl.Ticks, tick{At: tl.position(at), Label: c.at(at)})
		}
	}
	return tl
}

func (tl *timeline) position(t float64) float64 {
	share := (t - tl.shown.from) / tl.shown.length()
	return math.Round(1e4*min(max(share, 0), 1)) / 100
}

// paint adds a bar. A window or a service of no length still shows, as a thin mark.
func (tl *timeline) paint(r *row, kind barKind, from, to float64) {
	instant := kind == windowBar || kind == serviceBar
	if to < tl.shown.from || from > tl.shown.to || to <= from && !instant {
		return
	}
	left := tl.position(from)
	r.Bars = append(r.Bars, bar{
		Kind: kind, Left: left, Width: math.Round(100*(tl.position(to)-left)) / 100,
		CutLeft: from < tl.shown.from, CutRight: to > tl.shown.to,
	})
	tl.used[kind] = true
}

func (tl *timeline) paintVisit(r *row, left float64, c call) {
	tl.paint(r, driveBar, left, c.Arrival)
	tl.paint(r, waitBar, c.Arrival, c.Start)
	tl.paint(r, lateBar, c.Start-c.Late, c.Start)
	tl.paint(r, serviceBar, c.Start, c.Departure)
}

func (tl *timeline) paintWindows(r *row, windows ...vrp.Window) {
	for _, w := range windows {
		if w[0] != nil || w[1] != nil {
			tl.paint(r, windowBar, side(w[0], math.Inf(-1)), side(w[1], math.Inf(1)))
		}
	}
}

func (tl *timeline) finished() *timeline {
	tl.Dense = len(tl.Rows) >= denseRows
	for _, kind := range []barKind{windowBar, driveBar, waitBar, serviceBar, lateBar} {
		if tl.used[kind] {
			tl.Legend = append(tl.Legend, kind)
		}
	}
	return tl
}

func routeTimeline(t *trip) *timeline {
	tl := newTimeline("Timeline", t.period(), t.clock)
	tl.Column = "Start"
	switch {
	case !t.timed:
		tl.Heading, tl.Column = "Windows, in the given order", ""
	case t.resp.Fallback != nil:
		tl.Heading = "Timeline of the least late order"
	}
	left := t.departure
	for i, c := range t.calls {
		r := row{Key: strconv.Itoa(c.given), Class: c.class(), Rank: strconv.Itoa(i + 1), Name: human.Legible(c.ID), Hint: t.describe(c)}
		if c.given < t.req.Locked {
			r.Tag = "locked"
		}
		tl.paintWindows(&r, c.stop.Windows...)
		if t.timed {
			tl.paintVisit(&r, left, c)
			r.Value, left = t.clock.at(c.Start), c.Departure
		}
		if c.Late > 0 {
			r.Tag = "+" + t.clock.span(c.Late)
		}
		tl.Rows = append(tl.Rows, r)
	}
	if t.timed {
		tl.Rows = append(tl.Rows, tl.finishRow(t, left))
	}
	return tl.finished()
}

func (tl *timeline) finishRow(t *trip, left float64) row {
	r := row{Class: "end", Name: "Finish", Value: t.clock.at(t.finish), Hint: "Finish at " + t.clock.at(t.finish)}
	if shift := t.req.Vehicle.Window; shift[1] != nil {
		tl.paintWindows(&r, shift)
		r.Hint += " · shift " + t.clock.window(shift)
	}
	tl.paint(&r, driveBar, left, t.finish)
	if t.finishLate > 0 {
		tl.paint(&r, lateBar, t.finish-t.finishLate, t.finish)
		r.Class, r.Tag = "end overdue", "+"+t.clock.span(t.finishLate)
	}
	return r
}

func (c call) class() string {
	var classes []string
	if c.conflict {
		classes = append(classes, "conflict")
	}
	if c.Late > 0 {
		classes = append(classes, "overdue")
	}
	return strings.Join(classes, " ")
}

// describe gives all the numbers of a call, for its tooltip.
func (t *trip) describe(c call) string {
	parts := []string{human.Legible(c.ID)}
	for _, w := range c.stop.Windows {
		parts = append(parts, "window "+t.clock.window(w))
	}
	if t.timed {
		parts = append(parts, "arrives "+t.clock.at(c.Arrival))
		if c.Wait > 0 {
			parts = append(parts, "waits "+t.clock.span(c.Wait))
		}
		if c.Late > 0 {
			parts = append(parts, "late by "+t.clock.span(c.Late))
		}
		parts = append(parts, "leaves "+t.clock.at(c.Departure))
	}
	if c.conflict {
		parts = append(parts, "part of the conflict")
	}
	return strings.Join(parts, " · ")
}

func (c clock) window(w vrp.Window) string {
	switch {
	case w[0] == nil && w[1] == nil:
		return "any time"
	case w[0] == nil:
		return "until " + c.at(*w[1])
	case w[1] == nil:
		return "from " + c.at(*w[0])
	default:
		return c.at(*w[0]) + " to " + c.at(*w[1])
	}
}
