package fleet

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/routeseq/routeseq/vrp"
)

func TestEveryPlanKeepsTheRules(t *testing.T) {
	served, unserved := 0, 0
	for seed := range uint64(120) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			p := wilderness(seed)
			plan := solve(t.Context(), t, vrp.Solver{}, p, Options{Iterations: 200})
			assert.Zero(t, plan.Stats.Failures, plan.Stats.FirstFailure)
			assert.Len(t, plan.Routes, plan.Proved())
			served, unserved = served+len(p.Stops)-len(plan.Unserved), unserved+len(plan.Unserved)
		})
	}
	assert.Greater(t, served, unserved)
	assert.Positive(t, unserved, "the problems must include some that cannot be served in full")
}

// cheapestPlan tries every way to share the stops among the vehicles, and returns the cost for each set of stops.
func cheapestPlan(p *Problem) []float64 {
	sets := 1 << len(p.Stops)
	alone := make([]float64, sets)
	for set := range alone {
		var stops []Stop
		for i, stop := range p.Stops {
			if set>>i&1 == 1 {
				stops = append(stops, stop)
			}
		}
		alone[set] = cheapestOrder(p, stops, 0)
	}
	best := slices.Clone(alone)
	for range p.Vehicles - 1 {
		for set := sets - 1; set > 0; set-- {
			for part := set; part > 0; part = (part - 1) & set {
				best[set] = min(best[set], alone[part]+best[set&^part])
			}
		}
	}
	return best
}

func TestSmallProblemsAreSolvedExactly(t *testing.T) {
	for seed := range uint64(12) {
		p := town(seed, 7)
		p.Vehicles = 1 + int(seed%3)
		unserved, cost := len(p.Stops), 0.0
		for set, c := range cheapestPlan(p) {
			missing := len(p.Stops) - bits.OnesCount(uint(set))
			if !math.IsInf(c, 1) && (missing < unserved || missing == unserved && c < cost) {
				unserved, cost = missing, c
			}
		}
		plan := solve(t.Context(), t, nil, p, Options{Iterations: 2000})
		assert.Len(t, plan.Unserved, unserved, "seed %d", seed)
		assert.InDelta(t, cost, plan.Cost, tolerance, "seed %d", seed)
	}
}

func TestATightFleetServesEveryStop(t *testing.T) {
	p := town(1, 60)
	demand := 0.0
	for _, stop := range p.Stops {
		demand += stop.Demand
	}
	p.Vehicles = 10
	p.Capacity = math.Ceil(demand / 10)
	require.NotEmpty(t, solve(t.Context(), t, nil, p, Options{Iterations: 1}).Unserved, "the first plan must fall short")
	assert.Empty(t, solve(t.Context(), t, nil, p, Options{Iterations: 8000}).Unserved)
}

func TestUnservedStopsSayWhy(t *testing.T) {
	no := vrp.NoLeg()
	p := &Problem{
		Vehicles: 1, Capacity: 10, Shift: vrp.Between(0, 100),
		Durations: vrp.Matrix{{0, 10, no, 10}, {10, 0, no, 10}, {10, 10, 0, 10}, {no, no, no, 0}},
		Stops: []Stop{
			{ID: "served", Location: 0, Demand: 6},
			{ID: "heavy", Location: 1, Demand: 10.5},
			{ID: "early", Location: 1, Window: vrp.Between(0, 9.5)},
			{ID: "late", Location: 1, Service: 5, Window: vrp.Between(90, 95)},
			{ID: "island", Location: 2},
			{ID: "dead end", Location: 3},
			{ID: "extra", Location: 1, Demand: 6},
		},
	}
	assert.Equal(t, []Unserved{
		{"heavy", "its demand of 10.5 is above the capacity of 10"},
		{"early", "it closes at 9.5, but a vehicle straight from the depot arrives at 10"},
		{"late", "the shift ends at 100, but a vehicle that serves only this stop is back at 105"},
		{"island", "the leg from the depot is forbidden, and no way through other stops was found"},
		{"dead end", "the leg back to the depot is forbidden, and no way through other stops was found"},
		{"extra", "no vehicle was found with room and time for it"},
	}, solve(t.Context(), t, vrp.Solver{}, p, Options{Iterations: 300}).Unserved)
}

func TestDecimalsAreExact(t *testing.T) {
	for _, origin := range []float64{0, 1.7e9} {
		p := &Problem{
			Vehicles: 1, Capacity: 0.3, Shift: vrp.Window{&origin},
			Durations: vrp.Matrix{{0, 0.1, 9}, {9, 0, 0.2}, {0.4, 9, 0}},
			Stops: []Stop{
				{ID: "a", Location: 1, Demand: 0.1},
				{ID: "b", Location: 2, Demand: 0.2, Window: vrp.Between(origin, origin+0.3)},
			},
		}
		plan, err := Solve(t.Context(), vrp.Solver{}, p, Options{Iterations: 50})
		require.NoError(t, err)
		assert.Equal(t, [][]string{{"a", "b"}}, routesOf(plan))
		assert.Equal(t, "0.7", plain(plan.Cost))
		assert.Equal(t, 1, plan.Proved())
	}
}

func TestNoStopsIsAnEmptyPlan(t *testing.T) {
	plan := solve(t.Context(), t, vrp.Solver{}, town(1, 0), Options{})
	assert.Equal(t, &Plan{Routes: []Route{}, Unserved: []Unserved{}}, plan)
}

func TestTheSeedDecidesThePlan(t *testing.T) {
	p := town(2, 40)
	run := func(seed int64, concurrency int) *Plan {
		return solve(t.Context(), t, vrp.Solver{}, p, Options{Iterations: 200, Seed: seed, Concurrency: concurrency})
	}
	first := run(1, 1)
	assert.EqualValues(t, 200, first.Stats.Iterations)
	assert.Equal(t, first, run(1, 4))
	assert.NotEqual(t, routesOf(first), routesOf(run(2, 1)))
}

func TestAFeasibleGivenPlanIsNeverMadeWorse(t *testing.T) {
	p := town(3, 50)
	good := solve(t.Context(), t, nil, p, Options{Iterations: 5000})
	assert.Nil(t, good.Input)
	for _, iterations := range []int64{1, 40, 300} {
		plan := solve(t.Context(), t, vrp.Solver{}, p, Options{Iterations: iterations, From: append(routesOf(good), nil)})
		assert.Equal(t, &vrp.Input{Feasible: true, Cost: &good.Cost}, plan.Input)
		assert.LessOrEqual(t, plan.Cost, good.Cost)
		assert.Empty(t, plan.Unserved)
		assert.Len(t, plan.Routes, plan.Proved())
	}
}

func TestAnInfeasibleGivenPlanIsRepaired(t *testing.T) {
	p := town(4, 12)
	p.Vehicles = 4
	var ids []string
	for _, stop := range p.Stops {
		ids = append(ids, stop.ID)
	}
	for name, from := range map[string][][]string{
		"late and overloaded": {ids},
		"too many vehicles":   slices.Collect(slices.Chunk(ids, 1)),
		"stops left out":      {ids[:1]},
		"no routes":           {},
	} {
		plan := solve(t.Context(), t, nil, p, Options{Iterations: 300, From: from})
		assert.Equal(t, &vrp.Input{}, plan.Input, name)
		assert.Empty(t, plan.Unserved, name)
	}
}

func TestProgressOnlyImproves(t *testing.T) {
	var reports []Progress
	options := Options{Iterations: 3200, Progress: func(p Progress) { reports = append(reports, p) }}
	plan := solve(t.Context(), t, nil, town(5, 40), options)
	require.Greater(t, len(reports), 20)
	for i, report := range reports[1:] {
		assert.Greater(t, report.Done, reports[i].Done)
		assert.LessOrEqual(t, report.Cost, reports[i].Cost)
	}
	assert.Less(t, plan.Cost, reports[0].Cost)
	assert.Equal(t, Progress{Done: 1, Cost: plan.Cost, Routes: len(plan.Routes)}, reports[len(reports)-1])
}

func TestEveryLimitReturnsTheBestPlanSoFar(t *testing.T) {
	const endless = math.MaxInt64
	p := town(6, 30)
	cancelled, cancel := context.WithCancel(t.Context())
	defer cancel()
	brief, release := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer release()
	for _, plan := range []*Plan{
		solve(brief, t, vrp.Solver{}, p, Options{Iterations: endless}),
		solve(cancelled, t, vrp.Solver{}, p, Options{Iterations: endless, Progress: func(Progress) { cancel() }}),
		solve(cancelled, t, vrp.Solver{}, p, Options{TimeLimit: time.Hour}),
		solve(t.Context(), t, vrp.Solver{}, p, Options{Iterations: endless, TimeLimit: 20 * time.Millisecond}),
		solve(t.Context(), t, vrp.Solver{}, p, Options{TimeLimit: time.Nanosecond}),
	} {
		assert.Empty(t, plan.Unserved)
	}
}

func BenchmarkStep(b *testing.B) {
	for _, stops := range []int{100, 1000} {
		b.Run(fmt.Sprint(stops), func(b *testing.B) {
			s := newSearch(newInstance(town(1, stops)), 0)
			s.start(nil)
			b.ReportAllocs()
			for b.Loop() {
				s.anneal(2)
			}
		})
	}
}
