package vrp_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/routeseq/routeseq/vrp"
)

func benchmark(b *testing.B, name string, req *vrp.Request, want ...vrp.Status) {
	b.Helper()
	b.Run(name, func(b *testing.B) {
		b.ReportAllocs()
		var resp *vrp.Response
		for b.Loop() {
			resp, _ = vrp.Solver{}.Sequence(b.Context(), req)
		}
		require.Contains(b, want, resp.Status)
		b.ReportMetric(float64(resp.Stats.Work), "work/op")
	})
}

// BenchmarkOverhead measures all but the search: with a work limit of 1 the given order comes straight back.
func BenchmarkOverhead(b *testing.B) {
	for _, stops := range []int{15, 100, 1000} {
		for _, unit := range []float64{1, 10} {
			req := cityRequest(1, stops, 3600)
			for _, row := range req.Durations {
				legs := make([]float64, len(row))
				for to := range row {
					legs[to] = 7 * row[to] / unit
				}
				req.Distances = append(req.Distances, legs)
			}
			req.Options.WorkLimit = new(int64(1))
			benchmark(b, fmt.Sprintf("stops=%d/step=%v", stops, 1/unit), req, vrp.StatusFeasible, vrp.StatusOptimal)
		}
	}
}

// BenchmarkClash measures a whole answer, fallback included, to a few stops that clash among many.
func BenchmarkClash(b *testing.B) {
	for _, stops := range []int{8, 15, 100, 990} {
		for _, width := range []float64{1800, 0} {
			for _, size := range []int{2, 5} {
				req := cityRequest(1, stops, width)
				withClash(req, size, float64(250*stops))
				benchmark(b, fmt.Sprintf("stops=%d/width=%v/clash=%d", stops, width, size), shuffled(req), vrp.StatusInfeasible)
			}
		}
	}
}
