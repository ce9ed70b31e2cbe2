package fleet

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/routeseq/routeseq/vrp"
)

func TestBadInputNamesItsField(t *testing.T) {
	type input struct {
		*Problem
		Options
	}
	for _, c := range []struct {
		want  string
		spoil func(*input)
	}{
		{"problem: is nil", func(in *input) { in.Problem = nil }},
		{"durations: is required", func(in *input) { in.Durations = nil }},
		{"durations[1]: has 2 entries", func(in *input) { in.Durations[1] = in.Durations[1][:2] }},
		{"durations[1][2]: must be a number from 0", func(in *input) { in.Durations[1][2] = -1 }},
		{"durations[2][0]: must be a number from 0", func(in *input) { in.Durations[2][0] = math.NaN() }},
		{"durations[2][1]: must be a number from 0", func(in *input) { in.Durations[2][1] = 1e300 }},
		{"distances: has 1 rows", func(in *input) { in.Distances = vrp.Matrix{{0}} }},
		{"coordinates: has 1 points", func(in *input) { in.Coordinates = in.Coordinates[:1] }},
		{"coordinates[1]: must be two finite", func(in *input) { in.Coordinates[1][0] = math.Inf(-1) }},
		{"depot: is 4, but the matrix has locations 0 to 3", func(in *input) { in.Depot = 4 }},
		{"shift: closes at -5, before it opens at 0", func(in *input) { in.Shift = vrp.Window{nil, new(-5.0)} }},
		{"vehicles: must not be negative", func(in *input) { in.Vehicles = -1 }},
		{"capacity: must be a number", func(in *input) { in.Capacity = math.NaN() }},
		{"stops: has 5001 stops", func(in *input) { in.Stops = make([]Stop, MaxStops+1) }},
		{"stops[0].id: is required", func(in *input) { in.Stops[0].ID = "" }},
		{`stops[2].id: "s0" is also the id of stops[0]`, func(in *input) { in.Stops[2].ID = "s0" }},
		{"stops[1].location: is -1", func(in *input) { in.Stops[1].Location = -1 }},
		{"stops[1].demand: must be a number", func(in *input) { in.Stops[1].Demand = -1 }},
		{"stops[1].service: must be a number", func(in *input) { in.Stops[1].Service = math.Inf(1) }},
		{"stops[1].window: closes at 1, before", func(in *input) { in.Stops[1].Window = vrp.Between(2, 1) }},
		{"stops[1].window: must be a number", func(in *input) { in.Stops[1].Window = vrp.Between(2, math.NaN()) }},
		{"options.time_limit: must not be negative", func(in *input) { in.TimeLimit = -1 }},
		{"options.iterations: must not be negative", func(in *input) { in.Iterations = -1 }},
		{"options.concurrency: must not be negative", func(in *input) { in.Concurrency = -1 }},
		{`options.from[0][1]: the problem has no stop "x"`, func(in *input) { in.From = [][]string{{"s0", "x"}} }},
		{`options.from[1][0]: stop "s0" is in the plan twice`, func(in *input) { in.From = [][]string{{"s0"}, {"s0"}} }},
	} {
		in := input{Problem: town(1, 3)}
		c.spoil(&in)
		_, err := Solve(t.Context(), nil, in.Problem, in.Options)
		var fault *vrp.Error
		require.ErrorAs(t, err, &fault, c.want)
		assert.Contains(t, fault.Error(), c.want)
	}
}

func TestTheLargestNumbersStayExact(t *testing.T) {
	p := &Problem{
		Shift:     vrp.Between(-maxBound, maxBound),
		Durations: vrp.Matrix{{math.NaN(), maxAmount}, {maxAmount - 1, -1}}, // the diagonal is never read
		Stops:     []Stop{{ID: "far", Location: 1, Service: maxAmount, Demand: maxAmount}},
	}
	plan, err := Solve(t.Context(), vrp.Solver{}, p, Options{})
	require.NoError(t, err)
	assert.Equal(t, "199999999999", plain(plan.Cost))
	assert.Equal(t, 1, plan.Proved(), plan.Stats.FirstFailure)
}
