package fallback

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/routeseq/routeseq/tsptw/internal/budget"
	"github.com/routeseq/routeseq/tsptw/internal/problem"
	"github.com/routeseq/routeseq/tsptw/internal/sample"
)

// slow returns a random problem with its legs twice as long, so that most orders are late.
func slow(seed uint64, stops int) *problem.Problem {
	p := sample.Problem(seed, stops)
	for arc, leg := range p.Travel {
		p.Travel[arc] = min(2*leg, problem.Inf)
	}
	return p
}

func unlimited() *meter {
	return &meter{budget: budget.Unlimited(), most: math.MaxInt64}
}

func TestMoveIsJudgedAsDrivingTheWholeRouteWould(t *testing.T) {
	rng, improving := rand.New(rand.NewPCG(1, 1)), 0
	for seed := range uint64(300) {
		p := slow(seed, 12)
		route := closestAllowed(p, sortedBy(p, p.Close), unlimited())
		if route == nil {
			continue
		}
		current := newTour(p, route, unlimited())
		for range 60 {
			a := current.first + rng.IntN(p.N-2-current.first)
			b := a + 1 + rng.IntN(p.N-2-a)
			c := b + 1 + rng.IntN(p.N-1-b)
			stretch := slices.Clone(current.exchanged(a, b, c))
			moved := slices.Concat(route[:a], stretch, route[c:])
			better := p.KeepsOrder(moved) && newTour(p, moved, unlimited()).total().less(current.total())
			require.True(t, !better || current.mayGain(a, b, c), "seed %d: a gain is overlooked", seed)
			require.Equal(t, better, current.try(a, stretch), "seed %d", seed)
			if better {
				improving++
			}
		}
	}
	require.Greater(t, improving, 500)
}

func TestLongerRoutesComeCloseToTheLeastLateness(t *testing.T) {
	var possible, found, least int
	for seed := range uint64(100) {
		p := slow(seed, exactStops+2)
		route := Find(p, nil, budget.Unlimited())
		exact := bestStart(p, route, unlimited())
		if exact == nil || !loadsAddUp(p) {
			require.Nil(t, route)
			continue
		}
		if exact.improveInLayers(unlimitedWidth); exact.total().broken == 0 {
			possible++
		}
		if route == nil {
			continue
		}
		require.True(t, p.KeepsOrder(route) && p.KeepsLoad(route), "seed %d", seed)
		if found++; newTour(p, route, unlimited()).total().late == exact.total().late {
			least++
		}
	}
	require.Equal(t, possible, found)
	require.Greater(t, least, found*3/4)
}
