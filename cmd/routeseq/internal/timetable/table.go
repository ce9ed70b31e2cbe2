package timetable

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/routeseq/routeseq/vrp"
)

// The columns. The stop comes last, so that no id, however wide, moves the others.
const (
	position = iota
	arrive
	wait
	start
	leave
	late
	window
	stop
	columns
)

type row [columns]string

func (s *sheet) endRow(finish, lateness float64) row {
	shiftEnd := vrp.Window{nil, s.req.Vehicle.Window[1]}
	return row{arrive: s.clock.at(finish), late: s.unlessZero(lateness), window: s.clock.windows(shiftEnd), stop: "(end)"}
}

func (s *sheet) unlessZero(length float64) string {
	if length == 0 {
		return ""
	}
	return s.clock.span(length)
}

func (s *sheet) stops() map[string]vrp.Stop {
	byID := make(map[string]vrp.Stop, len(s.req.Stops))
	for _, stop := range s.req.Stops {
		byID[stop.ID] = stop
	}
	return byID
}

func (s *sheet) table(visits []vrp.LateVisit, last row) {
	stops := s.stops()
	rows := []row{
		{"#", "Arrive", "Wait", "Start", "Leave", "Late", "Window", "Stop"},
		{leave: s.clock.at(s.departure()), stop: "(start)"},
	}
	for i, v := range visits {
		rows = append(rows, row{
			position: strconv.Itoa(i + 1),
			arrive:   s.clock.at(v.Arrival),
			wait:     s.unlessZero(v.Wait),
			start:    s.clock.at(v.Start),
			leave:    s.clock.at(v.Departure),
			late:     s.unlessZero(v.Late),
			window:   s.clock.windows(stops[v.ID].Windows...),
			stop:     v.ID,
		})
	}
	rows = append(rows, last)

	widths := widthsOf(rows)
	s.line("")
	for _, r := range rows {
		var text strings.Builder
		for column, cell := range r[:stop] {
			switch width := widths[column]; {
			case width == 0:
			case column == window:
				fmt.Fprintf(&text, "  %-*s", width, cell)
			default:
				fmt.Fprintf(&text, "  %*s", width, cell)
			}
		}
		s.line("%s  %s", text.String(), r[stop])
	}
	s.line("")
}

// widthsOf gives no width to a column that has only its heading.
func widthsOf(rows []row) (widths [columns]int) {
	for column := range widths {
		if !slices.ContainsFunc(rows[1:], func(r row) bool { return r[column] != "" }) {
			continue
		}
		for _, r := range rows {
			widths[column] = max(widths[column], len(r[column]))
		}
	}
	return widths
}
