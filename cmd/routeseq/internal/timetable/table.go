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

func (s *sheet) startRow(departure float64) row {
	return row{leave: s.clock.at(departure), stop: "(start)"}
}

func (s *sheet) endRow(finish, lateness string) row {
	shiftEnd := vrp.Window{nil, s.req.Vehicle.Window[1]}
	return row{arrive: finish, late: lateness, window: s.clock.windows(shiftEnd), stop: "(end)"}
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

func (s *sheet) table(visits []vrp.LateVisit, first, last row) {
	stops := s.stops()
	rows := []row{{"#", "Arrive", "Wait", "Start", "Leave", "Late", "Window", "Stop"}, first}
	for i, v := range visits {
		rows = append(rows, row{
			strconv.Itoa(i + 1), s.clock.at(v.Arrival), s.unlessZero(v.Wait), s.clock.at(v.Start), s.clock.at(v.Departure),
			s.unlessZero(v.Late), s.clock.windows(stops[v.ID].Windows...), v.ID,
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
