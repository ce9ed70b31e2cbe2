package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/routeseq/routeseq/vrp"
)

// colours is how many vehicle colours the style sheet defines.
const colours = 10

// Plan is a fleet's day: all its vehicles are drawn together, then each by itself.
type Plan struct {
	Title string
	// Clock says that times are seconds since midnight, to be shown as hours and minutes.
	Clock    bool
	Vehicles []Vehicle
	Unserved []Unserved
}

// Vehicle is one route of a Plan.
type Vehicle struct {
	Request  *vrp.Request
	Response *vrp.Response
}

// Unserved is a stop that no vehicle of a Plan visits.
type Unserved struct {
	ID string
	// At is nil when the plan has no coordinates.
	At *[2]float64
}

type fleetView struct {
	Map      *chart
	Timeline *timeline
	Unserved *problem
}

// Write writes the plan as HTML.
func (p Plan) Write(w io.Writer) error {
	page := Page{Title: cmp.Or(p.Title, "Plan"), Clock: p.Clock}
	var trips []*trip
	for _, v := range p.Vehicles {
		page.Add(v.Request, v.Response)
		trips = append(trips, newTrip(v.Request, v.Response, p.Clock))
	}
	doc := page.document()
	doc.Facts = p.facts(trips)
	doc.Fleet = &fleetView{Map: p.chart(trips, page.routes), Timeline: fleetTimeline(trips, page.routes), Unserved: p.unserved()}
	return doc.write(w)
}

func (p Plan) facts(trips []*trip) []fact {
	var cost float64
	var stops, proved int
	for _, t := range trips {
		cost += side(t.resp.Cost, 0)
		stops += len(t.calls)
		if t.resp.Status == vrp.StatusOptimal {
			proved++
		}
	}
	served := fact{Label: "Stops served", Value: number(float64(stops)), Note: "none left out"}
	if len(p.Unserved) > 0 {
		served.Note, served.Tone = number(float64(len(p.Unserved)))+" left out", "bad"
	}
	total := number(cost)
	if len(trips) > 0 && trips[0].resp.Objective == vrp.TravelTime {
		total = trips[0].clock.span(cost)
	}
	return []fact{
		{Label: "Cost", Value: total, Note: "over all vehicles"},
		{Label: "Vehicles", Value: number(float64(len(trips))), Note: "on the road"},
		served,
		{Label: "Proved best", Value: fmt.Sprintf("%d of %d", proved, len(trips)), Note: "routes, each for its own stops"},
	}
}

func (p Plan) unserved() *problem {
	if len(p.Unserved) == 0 {
		return nil
	}
	left := &problem{Heading: "No vehicle serves " + count(len(p.Unserved), "stop")}
	for _, u := range p.Unserved {
		left.Stops = append(left.Stops, legible(u.ID))
	}
	return left
}

func (p Plan) chart(trips []*trip, routes []*route) *chart {
	var all [][2]float64
	for _, t := range trips {
		all = append(all, t.waypoints(t.calls)...)
	}
	located := slices.DeleteFunc(slices.Clone(p.Unserved), func(u Unserved) bool { return u.At == nil })
	for _, u := range located {
		all = append(all, *u.At)
	}
	projection, ok := project(all)
	if !ok {
		return nil
	}
	c := newChart("All vehicles", projection)
	radius := 3.0
	if len(all) > 300 {
		radius = 1.6
	}
	for i, t := range trips {
		c.drawVehicle(t, i, routes[i].Name, radius)
	}
	c.Depots = slices.Compact(c.Depots)
	for _, u := range located {
		left := c.pin(*u.At, 1.5*radius, legible(u.ID)+" · not served")
		left.Class = "overdue conflict"
		c.Pins = append(c.Pins, left)
	}
	return c
}

func (c *chart) drawVehicle(t *trip, index int, name string, radius float64) {
	waypoints := t.waypoints(t.calls)
	if waypoints == nil {
		return
	}
	l := c.trace(waypoints, radius)
	l.Key, l.Class = strconv.Itoa(index), colour(index)
	c.Lines = append(c.Lines, l)
	for _, visit := range t.calls {
		p := c.pin(t.req.Coordinates[visit.stop.Location], radius, name+" · "+t.describe(visit))
		p.Key, p.Class = l.Key, l.Class
		c.Pins = append(c.Pins, p)
	}
	c.drawDepots(t)
}

func fleetTimeline(trips []*trip, routes []*route) *timeline {
	if len(trips) == 0 {
		return nil
	}
	day := trips[0].period()
	for _, t := range trips {
		day = interval{min(day.from, t.period().from), max(day.to, t.period().to)}
	}
	tl := newTimeline("The day", day, trips[0].clock)
	tl.Column = "Finish"
	for i, t := range trips {
		r := row{Key: strconv.Itoa(i), Class: "vehicle " + colour(i), Name: routes[i].Name}
		r.Hint = r.Name + " · " + count(len(t.calls), "stop") + " · " + routes[i].Verdict
		if t.timed {
			left := t.departure
			for _, visit := range t.calls {
				tl.paintVisit(&r, left, visit)
				left = visit.Departure
			}
			tl.paint(&r, driveBar, left, t.finish)
			r.Value = t.clock.at(t.finish)
		}
		tl.Rows = append(tl.Rows, r)
	}
	return tl.finished()
}

func colour(vehicle int) string {
	return "c" + strconv.Itoa(vehicle%colours)
}
