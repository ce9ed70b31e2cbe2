package engine

import (
	"context"
	"flag"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/routeseq/routeseq/tsptw/internal/budget"
	"github.com/routeseq/routeseq/tsptw/internal/sample"
)

var seeds = flag.Uint64("seeds", 150, "how many random problems each property test tries")

func defaults() Settings {
	return Settings{WeightedCircuit: true, UpperBound: true, MemoryLimit: 512 << 20}
}

// everySetting lists each valid pair of model and search under each setting of the two switches.
func everySetting() (all []Settings) {
	own := map[string][]string{"base": nil, "boolean": {"impact"}, "position": {"inflection"}}
	for _, kind := range []string{"base", "boolean", "position"} {
		for _, strategy := range append([]string{"layered", "path", "nogoods", "min_dom", "pesant"}, own[kind]...) {
			for switches := range 4 {
				s := defaults()
				s.Model, s.Search, s.WeightedCircuit, s.UpperBound = kind, strategy, switches&1 == 0, switches&2 == 0
				all = append(all, s)
			}
		}
	}
	return all
}

func underWork(limit int64) *budget.Budget {
	return budget.New(context.Background(), time.Time{}, limit)
}

func TestEverySettingAgreesWithBruteForce(t *testing.T) {
	var feasible, infeasible int
	for seed := range *seeds {
		p := sample.Problem(seed, int(seed%8))
		routes := sample.Routes(p)
		for _, settings := range everySetting() {
			where := fmt.Sprintf("seed %d, %+v", seed, settings)
			out := Solve(p, settings, underWork(1<<30))
			require.True(t, out.Proved, where)
			if len(routes) == 0 {
				require.Nil(t, out.Route, where)
				infeasible++
				continue
			}
			cost, ok := p.Evaluate(out.Route)
			require.True(t, ok, where)
			require.Equal(t, []int64{routes[0].Cost, routes[0].Cost, routes[0].Cost}, []int64{cost, out.Cost, out.LowerBound}, where)
			feasible++
		}
	}
	require.Positive(t, feasible)
	require.Positive(t, infeasible)
}
