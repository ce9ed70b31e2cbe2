package search

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/routeseq/routeseq/tsptw/internal/budget"
	"github.com/routeseq/routeseq/tsptw/internal/model"
	"github.com/routeseq/routeseq/tsptw/internal/problem"
)

// Stop 1 is an appointment in mid-day. Stops 5 to 7 come before it and 2 to 4 after it, 7 opening first.
// Every leg takes 10 and costs the more, the nearer the numbers of its ends. Stop 2 cannot follow 3.
func morningAndAfternoon(t *testing.T, kind model.Kind) *model.Model {
	t.Helper()
	p := problem.New(9)
	for arc := range p.Travel {
		p.Travel[arc], p.Cost[arc] = 10, int64(20-max(arc/9-arc%9, arc%9-arc/9))
	}
	p.Travel[3*9+2], p.Cost[3*9+2] = problem.Inf, problem.Inf
	for node, w := range map[int]problem.Window{
		1: {Open: 200, Close: 200},
		2: {Open: 300, Close: 900}, 3: {Open: 300, Close: 900}, 4: {Open: 300, Close: 900},
		5: {Open: 40, Close: 100}, 6: {Open: 30, Close: 100}, 7: {Open: 20, Close: 100},
	} {
		p.SetWindows(node, []problem.Window{w})
	}
	p.Seal()
	m := model.New(p, kind, budget.Unlimited())
	require.True(t, m.Fixpoint())
	return m
}

func TestEachStrategyTakesItsOwnFirstDecision(t *testing.T) {
	for _, c := range []struct {
		strategy Strategy
		kind     model.Kind
		want     decision
		why      string
	}{
		{Path, model.Base, decision{from: 0, to: 7}, "the start goes on to the window that opens first"},
		{MinDom, model.Boolean, decision{from: 1, to: 2}, "pred of 2 is the first with two values, and 1 is its least"},
		{Pesant, model.Boolean, decision{from: 4, to: 2}, "of the two domains of two, the first; 4 is nearer than 1"},
		{Impact, model.Boolean, decision{from: 2, to: 3, ordered: true}, "3 before 2 needs a detour, so this pair cuts most"},
		{Inflection, model.Position, decision{from: 0, to: 5}, "the morning's group comes first, though its domains are larger"},
	} {
		assert.Equal(t, c.want, newStrategy(morningAndAfternoon(t, c.kind), c.strategy)(), "%s: %s", c.strategy, c.why)
	}
}
