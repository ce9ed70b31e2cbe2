package fleetfile

import (
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/routeseq/routeseq/vrp"
	"github.com/routeseq/routeseq/vrp/fleet"
)

const maxVehicles = math.MaxInt32

func parseProblem(text string) (*fleet.Problem, error) {
	lines := splitLines(text)
	switch {
	case len(lines) == 0:
		return nil, errors.New("the file is empty")
	case slices.ContainsFunc(lines, opensVRPLIBData):
		return parseVRPLIB(lines)
	case slices.ContainsFunc(lines, opensCustomers):
		return parseSolomon(lines)
	}
	return nil, errors.New("not a fleet problem: expected a VRPLIB file, which has a DIMENSION, or a Solomon file, which has a CUSTOMER table")
}

func opensVRPLIBData(l line) bool {
	key, _ := l.keyword()
	return key == "DIMENSION" || strings.HasSuffix(key, "_SECTION")
}

// withDepot completes a problem whose Stops hold every node, by making one of them the depot.
// A service time there is spent before the vehicles leave.
func withDepot(p *fleet.Problem, index int) *fleet.Problem {
	depot := p.Stops[index]
	p.Depot, p.Shift = depot.Location, depot.Window
	if depot.Service > 0 {
		if p.Shift[0] != nil {
			depot.Service += *p.Shift[0]
		}
		p.Shift[0] = &depot.Service
	}
	p.Stops = slices.Delete(p.Stops, index, index+1)
	return p
}

func squareMatrix(size int) vrp.Matrix {
	return slices.Collect(slices.Chunk(make([]float64, size*size), size))
}

// euclidean returns straight-line distances cut to one decimal, as in the published costs.
func euclidean(points [][2]float64) vrp.Matrix {
	const slack = 1e-9 // keeps 0.3 from being cut to 0.2 when floating point makes it 0.2999…
	m := squareMatrix(len(points))
	for i, a := range points {
		for j, b := range points {
			dx, dy := a[0]-b[0], a[1]-b[1]
			// An overflow must stay a number that is too large: infinity would be a forbidden leg.
			m[i][j] = math.Floor(10*math.Sqrt(min(dx*dx+dy*dy, math.MaxFloat64))+slack) / 10
		}
	}
	return m
}
