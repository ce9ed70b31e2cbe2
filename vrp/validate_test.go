package vrp_test

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/routeseq/routeseq/vrp"
)

// street has three stops, ten apart on a line that begins at the depot.
func street() *vrp.Request {
	return &vrp.Request{
		ID: "monday", Meta: map[string]string{"depot": "north"},
		Vehicle:   vrp.Vehicle{ID: "van", Start: new(0), End: new(0)},
		Stops:     []vrp.Stop{{ID: "A", Location: 1}, {ID: "B", Location: 2}, {ID: "C", Location: 3}},
		Durations: vrp.Matrix{{0, 10, 20, 30}, {10, 0, 10, 20}, {20, 10, 0, 10}, {30, 20, 10, 0}},
		Options:   vrp.Options{WorkLimit: new(ample)},
	}
}

func window(opens, closes float64) []vrp.Window {
	return []vrp.Window{vrp.Between(opens, closes)}
}

func TestInvalidRequestsNameTheField(t *testing.T) {
	type request = vrp.Request
	nan := math.NaN()
	for _, test := range []struct {
		field, says string
		spoil       func(*request)
	}{
		{"durations", "missing", func(r *request) { r.Durations = nil }},
		{"durations[1]", "square", func(r *request) { r.Durations[1] = r.Durations[1][:3] }},
		{"durations[2][3]", "negative", func(r *request) { r.Durations[2][3] = -9 }},
		{"durations[2][3]", "negative", func(r *request) { r.Durations[2][3] = math.Inf(-1) }},
		{"durations[0][1]", "NaN", func(r *request) { r.Durations[0][1] = nan }},
		{"durations[0][1]", "too large", func(r *request) { r.Durations[0][1] = 1e300 }},
		{"durations[1][2]", "total", func(r *request) { r.Durations[0][1], r.Durations[1][2] = 4e15, 6e15 }},
		{"distances", "3 rows", func(r *request) { r.Distances = street().Durations[:3] }},
		{"distances[3][0]", "negative", func(r *request) { r.Distances = street().Durations; r.Distances[3][0] = -1 }},
		{"distances[2][1]", "total", func(r *request) { r.Distances = street().Durations; r.Distances[2][1], r.Distances[3][0] = 6e15, 5e15 }},
		{"coordinates", "2 points", func(r *request) { r.Coordinates = make([][2]float64, 2) }},
		{"coordinates[3][1]", "finite", func(r *request) { r.Coordinates = [][2]float64{3: {0, nan}} }},
		{"vehicle.start", "4 locations", func(r *request) { r.Vehicle.Start = new(4) }},
		{"vehicle.end", "is -1", func(r *request) { r.Vehicle.End = new(-1) }},
		{"vehicle.window", "before it opens", func(r *request) { r.Vehicle.Window = vrp.Between(9, 8) }},
		{"vehicle.window", "opens at 0", func(r *request) { r.Vehicle.Window[1] = new(-5.0) }},
		{"vehicle.window", "total", func(r *request) { r.Vehicle.Window[0] = new(1<<53 - 5.0) }},
		{"vehicle.capacity[1]", "negative", func(r *request) { r.Vehicle.Capacity = []float64{1, -1} }},
		{"vehicle.load", "length 2", func(r *request) { r.Vehicle.Capacity, r.Vehicle.Load = []float64{5}, []float64{1, 1} }},
		{"vehicle.load[0]", "negative", func(r *request) { r.Vehicle.Load = []float64{-1} }},
		{"vehicle.load[0]", "total", func(r *request) { r.Vehicle.Load, r.Stops[0].Load = []float64{9e15}, []float64{1e15} }},
		{"stops[1].id", "missing", func(r *request) { r.Stops[1].ID = "" }},
		{"stops[2].id", "stops[0]", func(r *request) { r.Stops[2].ID = "A" }},
		{"stops[1].location", "is 4", func(r *request) { r.Stops[1].Location = 4 }},
		{"stops[0].service", "negative", func(r *request) { r.Stops[0].Service = -0.5 }},
		{"stops[1].service", "total", func(r *request) { r.Stops[0].Service, r.Stops[1].Service = 4e15, 6e15 }},
		{"stops[0].windows[1]", "before it opens", func(r *request) { r.Stops[0].Windows = append(window(0, 1), window(5, 4)...) }},
		{"stops[0].windows[0]", "NaN", func(r *request) { r.Stops[0].Windows = window(nan, 4) }},
		{"stops[0].windows[0]", "null leaves", func(r *request) { r.Stops[0].Windows = window(0, math.Inf(1)) }},
		{"stops[2].windows[0]", "total", func(r *request) { r.Stops[2].Windows = window(1<<53-5, 1<<53-4) }},
		{"stops[2].after[1]", `"D\x1b"`, func(r *request) { r.Stops[2].After = []string{"A", "D\x1b"} }},
		{"stops[2].after[0]", `x"...`, func(r *request) { r.Stops[2].After = []string{strings.Repeat("x", 1e6)} }},
		{"stops[2].load", "length 1", func(r *request) { r.Stops[0].Load, r.Stops[2].Load = []float64{1, 1}, []float64{1} }},
		{"stops[2].load[0]", "NaN", func(r *request) { r.Stops[2].Load = []float64{nan} }},
		{"stops[2].load[0]", "total", func(r *request) { r.Stops[1].Load, r.Stops[2].Load = []float64{-5e15}, []float64{-6e15} }},
		{"locked", "is 4", func(r *request) { r.Locked = 4 }},
		{"locked", "is -1", func(r *request) { r.Locked = -1 }},
		{"options.objective", "travel_time", func(r *request) { r.Options.Objective = "time" }},
		{"options.objective", "needs distances", func(r *request) { r.Options.Objective = vrp.Distance }},
		{"options.time_limit_ms", "positive", func(r *request) { r.Options.TimeLimitMS = new(0.0) }},
		{"options.time_limit_ms", "positive", func(r *request) { r.Options.TimeLimitMS = &nan }},
		{"options.work_limit", "positive", func(r *request) { r.Options.WorkLimit = new(int64(0)) }},
		{"options.memory_limit", "positive", func(r *request) { r.Options.MemoryLimit = new(int64(-1)) }},
		{"options.model", "boolean", func(r *request) { r.Options.Model = "bool" }},
		{"options.search", "min_dom", func(r *request) { r.Options.Search = "mindom" }},
		{"options.search", "needs the boolean model", func(r *request) { r.Options.Model, r.Options.Search = "position", "impact" }},
		{"options.search", "needs the position model", func(r *request) { r.Options.Model, r.Options.Search = "base", "inflection" }},
	} {
		t.Run(test.field+" "+test.says, func(t *testing.T) {
			req := street()
			test.spoil(req)
			resp := solve(t, req)
			require.NotNil(t, resp.Error)
			assert.Contains(t, resp.Error.Message, test.says)
			assert.Less(t, len(resp.Error.Message), 200)
			assert.Equal(t, &vrp.Response{
				ID: "monday", VehicleID: "van", Meta: req.Meta, Status: vrp.StatusError, Version: vrp.Version(),
				Error: &vrp.Error{Code: vrp.CodeInvalid, Field: test.field, Message: resp.Error.Message},
			}, resp)
		})
	}
}

func TestLimitsComeBeforeEveryOtherCheck(t *testing.T) {
	for field, req := range map[string]*vrp.Request{
		"stops":       {Stops: make([]vrp.Stop, 1001)},
		"durations":   {Durations: make(vrp.Matrix, 2001)},
		"distances":   {Distances: make(vrp.Matrix, 2001)},
		"coordinates": {Coordinates: make([][2]float64, 2001)},
	} {
		fault := solve(t, req).Error
		assert.Equal(t, vrp.CodeTooLarge, fault.Code)
		assert.Equal(t, field, fault.Field)
	}
	assert.Equal(t, vrp.CodeInvalid, solve(t, &vrp.Request{Stops: make([]vrp.Stop, 1000), Durations: make(vrp.Matrix, 2000)}).Error.Code)
}

func TestNilRequestIsInvalid(t *testing.T) {
	assert.EqualError(t, solve(t, nil).Error, "the request is missing")
}
