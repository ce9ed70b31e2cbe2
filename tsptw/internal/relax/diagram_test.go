package relax_test

import (
	"flag"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/routeseq/routeseq/tsptw/internal/bitset"
	"github.com/routeseq/routeseq/tsptw/internal/budget"
	"github.com/routeseq/routeseq/tsptw/internal/model"
	"github.com/routeseq/routeseq/tsptw/internal/relax"
	"github.com/routeseq/routeseq/tsptw/internal/sample"
)

var seeds = flag.Uint64("seeds", 150, "how many random problems each property test tries")

// trial is a small problem with its routes within a limit, and the relaxations of its model.
type trial struct {
	*model.Model
	routes       []sample.Route
	tree         *relax.Tree
	arborescence *relax.Arborescence
	treeBound    int64
}

func newTrial(t *testing.T, seed uint64) (trial, bool) {
	t.Helper()
	p := sample.Problem(seed, 5+int(seed%3))
	routes := sample.Routes(p)
	if len(routes) == 0 {
		return trial{}, false
	}
	limit := routes[min(int(seed%40), len(routes)-1)].Cost
	m := model.New(p, []model.Kind{model.Base, model.Boolean, model.Position}[seed/3%3], budget.Unlimited())
	m.Cost.Lower(0, limit)
	require.True(t, m.Fixpoint())
	tr := trial{Model: m, routes: sample.Within(routes, limit), tree: relax.NewTree(m.Domains(), limit)}
	tr.treeBound = tr.tree.Improve(limit, 30)
	tr.arborescence = relax.NewArborescence(tr.tree)
	tr.treeBound = max(tr.treeBound, tr.arborescence.Improve(limit, 30))
	require.LessOrEqual(t, tr.treeBound, routes[0].Cost, "seed %d", seed)
	return tr, true
}

// costFrom sums a route's legs from a position on.
func (tr trial) costFrom(r sample.Route, position int) (sum int64) {
	for k := position + 1; k < len(r.Nodes); k++ {
		sum += tr.Problem.Cost[r.Nodes[k-1]*tr.Problem.N+r.Nodes[k]]
	}
	return sum
}

func TestTheTreeBoundsTheRestOfEveryRoute(t *testing.T) {
	tight := 0
	for seed := range *seeds {
		tr, ok := newTrial(t, seed)
		for _, r := range tr.routes {
			for position := 1; ok && position < len(r.Nodes)-1; position++ {
				var stops []int32
				for _, node := range r.Nodes[position : len(r.Nodes)-1] {
					stops = append(stops, int32(node))
				}
				rest := tr.tree.Rest(tr.tree.Span(stops), r.Nodes[position])
				require.LessOrEqual(t, rest, tr.costFrom(r, position), "seed %d, %v from %d", seed, r, position)
				if len(stops) > 2 && rest == tr.costFrom(r, position) {
					tight++
				}
			}
		}
	}
	assert.Positive(t, tight)
}

func TestTheDiagramKeepsEveryRouteAndBoundsItsRest(t *testing.T) {
	var beatsTrees, filtered int
	var used relax.Used
	for seed := range *seeds {
		tr, ok := newTrial(t, seed)
		if !ok {
			continue
		}
		diagram := relax.NewDiagram(tr.Domains(), tr.Cost.Hi[0], tr.arborescence.Duals(), 1<<24)
		var bound int64
		for range 14 {
			legs := tr.Arcs.Next.Count()
			bound = tr.Tighten(diagram, 1)
			filtered += legs - tr.Arcs.Next.Count()
			require.LessOrEqual(t, bound, tr.routes[0].Cost, "seed %d", seed)
			require.True(t, tr.Fixpoint() && diagram.Prepare(), "seed %d", seed)
			for _, r := range tr.routes {
				tr.follow(t, diagram, r, seed)
			}
			used.Add(diagram)
		}
		if bound > tr.treeBound {
			beatsTrees++
		}
		diagram.Release()
	}
	assert.Positive(t, beatsTrees)
	assert.Positive(t, filtered)
	assert.Equal(t, relax.Used{Splits: true, Clusters: true, Stages: true}, used, "the problems must exercise every kind of price")
}

// follow walks a route through the diagram as the layered search would.
func (tr trial) follow(t *testing.T, diagram *relax.Diagram, r sample.Route, seed uint64) {
	t.Helper()
	unvisited := bitset.New(len(r.Nodes))
	unvisited.Fill(len(r.Nodes))
	state, owed := int32(0), diagram.Owed()
	for position := 1; position < len(r.Nodes); position++ {
		node, arcs := r.Nodes[position], diagram.Arcs(state)
		at := slices.IndexFunc(arcs, func(arc relax.Arc) bool { return int(arc.Node) == node })
		if at < 0 || !tr.Arcs.Next.Has(r.Nodes[position-1], node) {
			require.Failf(t, "a route is lost", "seed %d, %v at %d", seed, r, position)
		}
		state = arcs[at].To
		if rest := diagram.Rest(state, r.Starts[position], owed); rest > tr.costFrom(r, position) {
			require.Failf(t, "a bound is too high", "seed %d, %v at %d: %d", seed, r, position, rest)
		}
		unvisited.Remove(node)
		owed -= diagram.Settled(node, unvisited)
	}
}
