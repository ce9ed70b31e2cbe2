package cp

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/routeseq/routeseq/tsptw/internal/budget"
)

type rule func()

func (r rule) Propagate() { r() }

func TestRestoreTakesBackEveryChange(t *testing.T) {
	const n = 70 // more than one word
	rng := rand.New(rand.NewPCG(1, 1))
	s := NewStore(budget.Unlimited())
	arcs, order, ints := s.NewArcs(n, make([]int64, n*n), 1), s.NewOrder(n), s.NewInts(n, 0, 100)
	state := func() string { return fmt.Sprint(arcs.Next, arcs.Pred, order.Later, order.Earlier, ints.Lo, ints.Hi) }
	var saved []string
	for range 20 {
		saved = append(saved, state())
		s.Save()
		for range 10 {
			i, j := rng.IntN(n), rng.IntN(n)
			arcs.Remove(i, j)
			arcs.Fix(j, rng.IntN(n))
			order.Put(i, j)
			ints.Raise(i, rng.Int64N(60))
			ints.Lower(j, 40+rng.Int64N(60))
		}
		for arc := range n * n {
			require.Equal(t, arcs.Next.Has(arc/n, arc%n), arcs.Pred.Has(arc%n, arc/n))
		}
	}
	for _, before := range slices.Backward(saved) {
		require.NotEqual(t, before, state())
		s.Restore()
		require.Equal(t, before, state())
		require.False(t, s.Failed())
	}
}

func TestEarlierPropagatorsRunFirstAndSeeWhatChanged(t *testing.T) {
	s := NewStore(budget.Unlimited())
	x := s.NewInts(3, 0, 9)
	var log []string
	var watch func()
	dirty := s.Post(rule(func() { watch() })).Watch(x.Raised)
	watch = func() {
		for i := s.Next(dirty); i >= 0; i = s.Next(dirty) {
			log = append(log, fmt.Sprint("saw ", i))
		}
	}
	s.Post(rule(func() { x.Raise(1, 5) }))
	s.Post(rule(func() { log = append(log, "last") }))

	require.True(t, s.Fixpoint())
	assert.Equal(t, []string{"saw 0", "saw 1", "saw 2", "saw 1", "last"}, log)
	x.Lower(1, 4)
	assert.False(t, s.Fixpoint())
}

func TestCreepingBoundsStopAtTheRunLimitOrTheBudget(t *testing.T) {
	creep := func(b *budget.Budget, runs int) int64 {
		s := NewStore(b)
		x := s.NewInts(1, 0, 1<<50)
		s.Post(rule(func() { x.Raise(0, x.Lo[0]+1) })).AtMost(runs).WakeOn(x.Raised)
		require.True(t, s.Fixpoint())
		return x.Lo[0]
	}
	assert.EqualValues(t, 7, creep(budget.Unlimited(), 7))
	assert.Less(t, creep(budget.New(context.Background(), time.Time{}, 1000), 1<<30), int64(1000))
}
