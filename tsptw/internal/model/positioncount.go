package model

import "github.com/routeseq/routeseq/tsptw/internal/bitset"

// positionCount enforces that a node's position is the number of nodes before it [17].
// When either side of a node is full, the undecided nodes go to the other.
type positionCount struct {
	*Model
	stale bitset.Set
}

func (m *Model) postPositionCount() {
	c := &positionCount{Model: m}
	c.stale = m.Post(c).Watch(m.Order.LaterChanged, m.Order.EarlierChanged, m.Position.Raised, m.Position.Lowered)
}

func (c *positionCount) Propagate() {
	for node := c.Next(c.stale); node >= 0; node = c.Next(c.stale) {
		first := int64(c.Order.Earlier.Row(node).Count())
		last := int64(c.n - 1 - c.Order.Later.Row(node).Count())
		c.Position.Raise(node, first)
		c.Position.Lower(node, last)
		switch {
		case c.Position.Hi[node] == first:
			c.Order.PutLater(node, c.Order.Undecided(node, c.scratch))
		case c.Position.Lo[node] == last:
			c.Order.PutEarlier(node, c.Order.Undecided(node, c.scratch))
		}
	}
}
