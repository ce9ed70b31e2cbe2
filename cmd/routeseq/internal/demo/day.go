package demo

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/routeseq/routeseq/vrp"
	"github.com/routeseq/routeseq/vrp/fleet"
)

// The day's times are seconds since midnight, and its coordinates kilometres from the depot.
const (
	minute = 60.0
	hour   = 60 * minute
	// secondsPerKM is 40 km/h on roads a third longer than the straight line.
	secondsPerKM = 120.0
)

// town is where deliveries cluster.
type town struct{ x, y, spread float64 }

var (
	towns  = []town{{-11, 7, 2.4}, {1, 11, 2}, {12, 5, 2.6}, {9, -8, 2.2}, {-7, -8, 2.8}, {0, 0, 7}}
	trades = []string{"bakery", "café", "clinic", "florist", "garage", "grocer", "hotel", "library", "pharmacy", "school"}
)

// generateDay returns a made-up day of deliveries, the same for the same number of stops.
func generateDay(stops int) *fleet.Problem {
	random := rand.New(rand.NewPCG(7, 11))
	day := &fleet.Problem{Shift: vrp.Between(8*hour, 16*hour), Capacity: 60, Coordinates: [][2]float64{{0, 0}}}
	for i := range stops {
		t := towns[i%len(towns)]
		x, y := t.x+t.spread*random.NormFloat64(), t.y+t.spread*random.NormFloat64()
		day.Coordinates = append(day.Coordinates, [2]float64{math.Round(100*x) / 100, math.Round(100*y) / 100})
		day.Stops = append(day.Stops, fleet.Stop{
			ID:       fmt.Sprintf("%s %d", trades[random.IntN(len(trades))], i+1),
			Location: i + 1,
			Demand:   float64(1 + random.IntN(5)),
			Service:  float64(5+random.IntN(10)) * minute,
			Window:   slot(random),
		})
	}
	for _, from := range day.Coordinates {
		row := make([]float64, len(day.Coordinates))
		for j, to := range day.Coordinates {
			row[j] = math.Round(secondsPerKM * math.Hypot(to[0]-from[0], to[1]-from[1]))
		}
		day.Durations = append(day.Durations, row)
	}
	return day
}

// slot books two or three hours, or for one customer in three any time.
func slot(random *rand.Rand) vrp.Window {
	if random.IntN(3) == 0 {
		return vrp.Window{}
	}
	open := float64(8+random.IntN(6)) * hour
	return vrp.Between(open, open+float64(2+random.IntN(2))*hour)
}
