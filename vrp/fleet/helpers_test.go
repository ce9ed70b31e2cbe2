package fleet

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/routeseq/routeseq/vrp"
)

const tolerance = 1e-7

type sequencerFunc func(context.Context, *vrp.Request) (*vrp.Response, error)

func (f sequencerFunc) Sequence(ctx context.Context, req *vrp.Request) (*vrp.Response, error) {
	return f(ctx, req)
}

func matrixOf(size int, entry func(from, to int) float64) vrp.Matrix {
	m := make(vrp.Matrix, size)
	for from := range m {
		for to := range size {
			m[from] = append(m[from], entry(from, to))
		}
	}
	return m
}

// town has stops on a grid of streets, each of which a vehicle can serve on its own.
func town(seed uint64, stops int) *Problem {
	random := rand.New(rand.NewPCG(seed, 1))
	p := &Problem{Capacity: 25, Shift: vrp.Between(0, 600), Coordinates: [][2]float64{{25, 25}}}
	for i := range stops {
		opens := float64(random.IntN(300))
		p.Coordinates = append(p.Coordinates, [2]float64{float64(random.IntN(50)), float64(random.IntN(50))})
		p.Stops = append(p.Stops, Stop{
			ID: fmt.Sprint("s", i), Location: i + 1, Demand: float64(3 + random.IntN(5)), Service: 10,
			Window: vrp.Between(opens, opens+float64(50+random.IntN(150))),
		})
	}
	p.Durations = matrixOf(stops+1, func(from, to int) float64 {
		a, b := p.Coordinates[from], p.Coordinates[to]
		return math.Abs(a[0]-b[0]) + math.Abs(a[1]-b[1])
	})
	return p
}

// wilderness has decimals, one-way and forbidden legs, short cuts, shared locations, open windows and a small fleet.
func wilderness(seed uint64) *Problem {
	random := rand.New(rand.NewPCG(seed, 2))
	tenths := func(below int) float64 { return float64(random.IntN(10*below)) / 10 }
	locations := 2 + random.IntN(12)
	anyLeg := func(_, _ int) float64 {
		if random.IntN(8) == 0 {
			return vrp.NoLeg()
		}
		return tenths(40)
	}
	p := &Problem{Depot: random.IntN(locations), Vehicles: random.IntN(4), Capacity: 8 + tenths(8), Durations: matrixOf(locations, anyLeg)}
	if random.IntN(2) == 0 {
		p.Distances = matrixOf(locations, anyLeg)
	}
	if random.IntN(2) == 0 {
		p.Shift = vrp.Between(tenths(10), 80+tenths(100))
	}
	for i := range random.IntN(16) {
		opens := random.IntN(800)
		window := vrp.Between(float64(opens)/10, float64(opens+random.IntN(800))/10)
		if side := random.IntN(6); side < 2 {
			window[side] = nil
		}
		p.Stops = append(p.Stops, Stop{
			ID: fmt.Sprint("s", i), Location: random.IntN(locations), Demand: 2.5 + tenths(3), Service: tenths(5), Window: window,
		})
	}
	return p
}

func sideOr(side *float64, absent float64) float64 {
	if side == nil {
		return absent
	}
	return *side
}

// drive follows a route with none of the planner's code. The cost is infinite if it breaks a rule.
func drive(p *Problem, stops []Stop, departure float64) (cost float64, starts []float64) {
	costs := p.Distances
	if costs == nil {
		costs = p.Durations
	}
	here, clock, load := p.Depot, departure, 0.0
	for _, stop := range append(slices.Clone(stops), Stop{Location: p.Depot, Window: p.Shift}) {
		if here != stop.Location {
			clock += p.Durations[here][stop.Location]
			cost += costs[here][stop.Location]
		}
		clock = max(clock, sideOr(stop.Window[0], clock))
		load += stop.Demand
		if clock > sideOr(stop.Window[1], math.MaxFloat64)+tolerance || p.Capacity > 0 && load > p.Capacity+tolerance {
			return math.Inf(1), nil
		}
		starts = append(starts, clock)
		here, clock = stop.Location, clock+stop.Service
	}
	return cost, starts
}

// cheapestOrder tries every order of stops[fixed:].
func cheapestOrder(p *Problem, stops []Stop, fixed int) float64 {
	best, _ := drive(p, stops, sideOr(p.Shift[0], 0))
	for i := fixed; i < len(stops); i++ {
		order := slices.Clone(stops)
		order[fixed], order[i] = order[i], order[fixed]
		best = min(best, cheapestOrder(p, order, fixed+1))
	}
	return best
}

// solve plans, and checks everything that the plan states.
func solve(ctx context.Context, t *testing.T, sequencer vrp.Sequencer, p *Problem, options Options) *Plan {
	t.Helper()
	plan, err := Solve(ctx, sequencer, p, options)
	require.NoError(t, err)
	left := map[string]Stop{}
	for _, stop := range p.Stops {
		left[stop.ID] = stop
	}
	take := func(id string) Stop {
		require.Contains(t, left, id, "unknown, or listed twice")
		defer delete(left, id)
		return left[id]
	}
	total := 0.0
	for _, route := range plan.Routes {
		var stops []Stop
		for _, id := range route.Stops {
			stops = append(stops, take(id))
		}
		verifyRoute(t, p, route, stops)
		total += route.Cost
	}
	for _, stop := range plan.Unserved {
		take(stop.ID)
		require.NotEmpty(t, stop.Reason)
	}
	require.Empty(t, left, "neither served nor listed as unserved")
	require.InDelta(t, total, plan.Cost, tolerance)
	if p.Vehicles > 0 {
		require.LessOrEqual(t, len(plan.Routes), p.Vehicles)
	}
	return plan
}

func verifyRoute(t *testing.T, p *Problem, route Route, stops []Stop) {
	t.Helper()
	require.NotEmpty(t, stops)
	totals := route.Totals
	require.InDelta(t, sideOr(p.Shift[0], 0), totals.Departure, tolerance)
	cost, starts := drive(p, stops, totals.Departure)
	require.InDelta(t, cost, route.Cost, tolerance)
	require.Len(t, route.Schedule, len(stops))
	load := 0.0
	for i, visit := range route.Schedule {
		require.Equal(t, stops[i].ID, visit.ID)
		require.InDeltaSlice(t, []float64{starts[i], starts[i], starts[i] + stops[i].Service},
			[]float64{visit.Arrival + visit.Wait, visit.Start, visit.Departure}, tolerance)
		load += stops[i].Demand
	}
	require.InDelta(t, load, route.Load, tolerance)
	require.InDelta(t, starts[len(stops)], totals.Finish, tolerance)
	require.InDelta(t, totals.Finish, totals.Departure+totals.TravelTime+totals.Service+totals.Wait, tolerance)

	keepsFinish := func(departure float64) bool {
		_, starts := drive(p, stops, departure)
		return starts != nil && starts[len(stops)] < totals.Finish+tolerance
	}
	require.True(t, keepsFinish(totals.LatestDeparture))
	require.False(t, keepsFinish(totals.LatestDeparture+0.01))
	if route.Optimal {
		require.InDelta(t, cheapestOrder(p, stops, 0), route.Cost, tolerance, "a false proof")
	}
}

func routesOf(plan *Plan) [][]string {
	routes := [][]string{}
	for _, route := range plan.Routes {
		routes = append(routes, route.Stops)
	}
	return routes
}
