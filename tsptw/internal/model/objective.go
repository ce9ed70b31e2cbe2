package model

import "github.com/routeseq/routeseq/tsptw/internal/bitset"

// objective accumulates dist along the fixed arcs [4], [5], and ties the cost to what has accumulated at the end:
// dist, and for the finish time also the clock.
type objective struct {
	*Model
	stale bitset.Set
}

func (m *Model) postObjective() {
	m.dist.Lower(0, 0)
	c := &objective{Model: m}
	posted := m.Post(c)
	c.stale = posted.Watch(m.Arcs.NextChanged, m.Arcs.PredChanged, m.dist.Raised, m.dist.Lowered)
	posted.WakeOn(m.Cost.Lowered)
	if m.Problem.FinishTime {
		posted.WakeOn(m.Start.Raised)
	}
	m.postArcFit(m.dist, m.Problem.Cost)
}

func (c *objective) Propagate() {
	end, cost := c.n-1, c.Problem.Cost
	for node := c.Next(c.stale); node >= 0; node = c.Next(c.stale) {
		if next := c.Arcs.Next.Row(node).Only(); next >= 0 {
			c.dist.Raise(next, c.dist.Lo[node]+cost[node*c.n+next])
		}
		if pred := c.Arcs.Pred.Row(node).Only(); pred >= 0 {
			c.dist.Lower(pred, c.dist.Hi[node]-cost[pred*c.n+node])
		}
	}
	c.dist.Lower(end, c.Cost.Hi[0])
	c.Cost.Raise(0, c.dist.Lo[end])
	if c.Problem.FinishTime {
		c.Start.Lower(end, c.Cost.Hi[0])
		c.Cost.Raise(0, c.Start.Lo[end])
	}
}
