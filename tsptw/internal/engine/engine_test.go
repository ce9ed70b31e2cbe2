package engine

import (
	"context"
	"flag"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/routeseq/routeseq/tsptw/internal/budget"
	"github.com/routeseq/routeseq/tsptw/internal/problem"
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

// requireTruth checks all that an outcome claims against the optimum, which is Inf if there is no route.
func requireTruth(t *testing.T, p *problem.Problem, out Outcome, optimum int64, where string) {
	t.Helper()
	if out.Route == nil {
		require.False(t, out.Proved && optimum < problem.Inf, "%s: falsely infeasible", where)
		return
	}
	cost, ok := p.Evaluate(out.Route)
	require.True(t, ok && cost == out.Cost, "%s: the route is wrong", where)
	require.LessOrEqual(t, out.LowerBound, optimum, where)
	require.False(t, out.Proved && out.Cost != optimum, "%s: falsely optimal", where)
}

func TestAStoppedSolveIsTrueAndRepeatsUnderItsWork(t *testing.T) {
	all, stopped := everySetting(), 0
	for seed := range *seeds / 3 {
		p := sample.Problem(seed, 9)
		optimum := sample.Optimum(p)
		for limit := int64(1); limit < 1<<19; limit = 3*limit + int64(seed) {
			settings, where := all[(int(seed)*31+int(limit))%len(all)], fmt.Sprintf("seed %d, work %d", seed, limit)
			b := underWork(limit)
			out := Solve(p, settings, b)
			requireTruth(t, p, out, optimum, where)
			require.Equal(t, out, Solve(p, settings, underWork(b.Work())), where)
			if !out.Proved {
				stopped++
			}
		}
	}
	require.Positive(t, stopped)
}

// A small memory keeps the layers narrow, so that the diagram and the branching have to finish the proof.
func TestTheFastPathAgreesWithADynamicProgramUnderAnyMemory(t *testing.T) {
	for seed := range *seeds / 5 {
		p := sample.Problem(seed, 11+int(seed%2))
		optimum := sample.Optimum(p)
		for _, bytes := range []int64{1, 1 << 18, 512 << 20} {
			settings, where := defaults(), fmt.Sprintf("seed %d, %d bytes", seed, bytes)
			settings.MemoryLimit, settings.UpperBound = bytes, seed%3 > 0
			b := underWork(1 << 31)
			out := Solve(p, settings, b)
			requireTruth(t, p, out, optimum, where)
			require.True(t, out.Proved || bytes == 1 && b.StoppedBy() == budget.Memory, where)
		}
	}
}

func TestAFeasibleGivenOrderStaysUnlessBeaten(t *testing.T) {
	p := problem.New(7) // every order costs nothing
	p.Seal()
	for _, settings := range everySetting() {
		require.Equal(t, p.GivenOrder(), Solve(p, settings, budget.Unlimited()).Route, "%+v", settings)
	}
}

func TestAutoGivesEachSearchAModelThatItCanUse(t *testing.T) {
	for strategy, want := range map[string]string{"auto": "boolean", "pesant": "boolean", "impact": "boolean", "inflection": "position"} {
		kind, _ := choose(Settings{Model: "auto", Search: strategy})
		require.EqualValues(t, want, kind, strategy)
	}
}
