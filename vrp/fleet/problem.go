package fleet

import "github.com/routeseq/routeseq/vrp"

// Problem is a day's work for identical vehicles that leave one depot and return to it.
// Times are in any one unit. Numbers keep up to six decimals; further digits round to nearest.
type Problem struct {
	// Depot is a location: an index into the matrices.
	Depot int
	// Shift is the departure, 0 by default, and the latest return, unlimited by default.
	Shift vrp.Window
	// Vehicles is the size of the fleet. Zero is as many as the plan needs.
	Vehicles int
	// Capacity limits the sum of the demands on a route. Zero is no limit.
	Capacity float64
	// Stops holds at most MaxStops.
	Stops []Stop
	// Durations holds the travel times between locations. It is required. vrp.NoLeg forbids a leg.
	Durations vrp.Matrix
	// Distances, when given, has the shape of Durations and replaces it as the cost.
	Distances vrp.Matrix
	// Coordinates holds one [x, y] or [lon, lat] per location, used only for drawing.
	Coordinates [][2]float64
}

// MaxStops is the size of the largest Problem.
const MaxStops = 5000

// Stop is one visit that some vehicle must make.
type Stop struct {
	// ID is unique within the problem.
	ID string
	// Location is an index into the matrices. Stops may share one.
	Location int
	// Demand is the share of a vehicle's capacity that the stop takes.
	Demand float64
	// Service is the time spent at the stop.
	Service float64
	// Window bounds the start of service. The zero value is any time.
	Window vrp.Window
}
