package model

import (
	"github.com/routeseq/routeseq/tsptw/internal/bitset"
	"github.com/routeseq/routeseq/tsptw/internal/cp"
)

// arcFit serves a quantity that grows by at least the leg along each arc, such as the time [9] or the
// distance [4]. An arc goes when its leg takes the least value at its tail past the greatest at its head.
type arcFit struct {
	*Model
	value           *cp.Ints
	legs            []int64
	raised, lowered bitset.Set
}

func (m *Model) postArcFit(value *cp.Ints, legs []int64) {
	c := &arcFit{Model: m, value: value, legs: legs}
	posted := m.Post(c)
	c.raised, c.lowered = posted.Watch(value.Raised), posted.Watch(value.Lowered)
	clear(c.lowered) // the first run sees every arc from its tail
}

func (c *arcFit) Propagate() {
	lo, hi := c.value.Lo, c.value.Hi
	for i := c.Next(c.raised); i >= 0; i = c.Next(c.raised) {
		next, legs := c.Arcs.Next.Row(i), c.legs[i*c.n:]
		c.Budget.Spend(next.Count())
		for j := range next.All() {
			if lo[i]+legs[j] > hi[j] {
				c.Arcs.Remove(i, j)
			}
		}
	}
	for j := c.Next(c.lowered); j >= 0; j = c.Next(c.lowered) {
		pred := c.Arcs.Pred.Row(j)
		c.Budget.Spend(pred.Count())
		for i := range pred.All() {
			if lo[i]+c.legs[i*c.n+j] > hi[j] {
				c.Arcs.Remove(i, j)
			}
		}
	}
}
