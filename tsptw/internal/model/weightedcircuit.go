package model

import "github.com/routeseq/routeseq/tsptw/internal/relax"

// Tighten is one step of WeightedCircuit (section 5.2): it improves a relaxation by up to the given
// number of iterations, raises the cost to its bound, and filters the arcs that it shows to be too dear.
func (m *Model) Tighten(r relax.Relaxation, iterations int) (bound int64) {
	bound = r.Improve(m.Cost.Hi[0], iterations)
	if m.Cost.Raise(0, bound); !m.Halted() {
		r.Filter(m.Cost.Hi[0], m.Arcs)
	}
	return bound
}

// weightedCircuit runs Tighten at every node of a depth-first search, from the penalties of the node's parent.
type weightedCircuit struct {
	*Model
	tree      relax.Penalised
	inherited []int64
	warm      bool
}

const (
	iterationsAtRoot = 400
	iterationsAtNode = 12
	// runsAtNode lets the tree see once what the other propagators made of its filtering.
	runsAtNode = 2
)

// PostWeightedCircuit makes a tree part of every fixpoint. Post it last: it is the dearest propagator.
func (m *Model) PostWeightedCircuit(tree relax.Penalised) {
	c := &weightedCircuit{Model: m, tree: tree, inherited: append([]int64(nil), tree.Penalties()...)}
	m.Post(c).AtMost(int(runsNode)).WakeOn(m.Arcs.NextChanged, m.Cost.Lowered)
}

func (c *weightedCircuit) Propagate() {
	iterations := iterationsAtRoot
	if c.warm {
		iterations = int(itNode)
		if _, ok := c.tree.(*relax.Tree); ok { iterations = int(itTree) }
	}
	c.warm = true
	c.tree.Restart(c.inherited)
	c.Tighten(c.tree, iterations)
	for node, penalty := range c.tree.Penalties() {
		if penalty != c.inherited[node] {
			c.Set(&c.inherited[node], penalty)
		}
	}
}

var itNode, runsNode, useBetween = relax.Tune("IN", 10), relax.Tune("RN", 1), relax.Tune("BT", 1)
var itTree = relax.Tune("IT", 4)
