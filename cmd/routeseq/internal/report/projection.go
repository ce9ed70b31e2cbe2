package report

import "math"

// Sizes in SVG units. A map is as high as its points need, within these bounds.
const (
	mapWidth       = 520.0
	mapMargin      = 26.0
	leastMapHeight = 200.0
	routeMapHeight = 360.0
	fleetMapHeight = 480.0
)

type point struct{ X, Y float64 }

// projection fits coordinates into the drawing, north up and without distortion.
type projection struct {
	height  float64
	centre  point
	scale   float64
	stretch float64
}

// project returns false when there is nothing to draw.
func project(coordinates [][2]float64, maxHeight float64) (projection, bool) {
	x, y := interval{math.Inf(1), math.Inf(-1)}, interval{math.Inf(1), math.Inf(-1)}
	for _, c := range coordinates {
		x = interval{min(x.from, c[0]), max(x.to, c[0])}
		y = interval{min(y.from, c[1]), max(y.to, c[1])}
	}
	p := projection{centre: point{x.from + x.length()/2, y.from + y.length()/2}, stretch: 1}
	if looksGeographic(x, y) {
		p.stretch = math.Cos(p.centre.Y * math.Pi / 180)
	}
	p.scale = min((mapWidth-2*mapMargin)/(x.length()*p.stretch), (maxHeight-2*mapMargin)/y.length())
	p.height = math.Round(max(leastMapHeight, y.length()*p.scale+2*mapMargin))
	return p, len(coordinates) > 0 && p.scale > 0 && !math.IsInf(p.scale, 0)
}

// looksGeographic tells degrees, where a day's driving spans a few at most, from points on a plane.
func looksGeographic(lon, lat interval) bool {
	const widest = 10
	return lon.from >= -180 && lon.to <= 180 && lat.from >= -85 && lat.to <= 85 && lon.length() < widest && lat.length() < widest
}

func (p projection) place(c [2]float64) point {
	return point{
		X: tenths(mapWidth/2 + (c[0]-p.centre.X)*p.stretch*p.scale),
		Y: tenths(p.height/2 - (c[1]-p.centre.Y)*p.scale),
	}
}

func tenths(v float64) float64 {
	return math.Round(v*10) / 10
}
