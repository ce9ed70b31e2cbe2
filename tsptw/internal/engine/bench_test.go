package engine

import (
	"testing"

	"github.com/routeseq/routeseq/tsptw/internal/budget"
)

// The ratio of ns/op to work/op shows whether counted work still tracks time.
func BenchmarkSolve(b *testing.B) {
	for _, c := range []struct {
		name, search string
		stops        int
		width        int64
	}{
		{"15 stops", "layered", 15, 500},
		{"40 stops, wide windows", "layered", 40, 1000},
		{"1000 stops, narrow windows", "layered", 1000, 100},
		{"20 stops, depth first", "pesant", 20, 400},
	} {
		b.Run(c.name, func(b *testing.B) {
			p, settings := town(1, c.stops, c.width), defaults()
			settings.Search = c.search
			var work int64
			b.ReportAllocs()
			for b.Loop() {
				allowance := budget.Unlimited()
				if !Solve(p, settings, allowance).Proved {
					b.Fatal("not proved")
				}
				work = allowance.Work()
			}
			b.ReportMetric(float64(work), "work/op")
		})
	}
}
