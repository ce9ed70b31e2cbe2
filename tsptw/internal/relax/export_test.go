package relax

import "slices"

// Used records which parts of the diagram some tests have brought into play.
type Used struct {
	Splits, Clusters, Stages bool
}

// Add looks at one diagram.
func (u *Used) Add(g *Diagram) {
	u.Splits = u.Splits || len(g.tracker.nodes) > 2
	u.Clusters = u.Clusters || slices.ContainsFunc(g.clusters, func(c cluster) bool { return c.price > 0 })
	u.Stages = u.Stages || slices.ContainsFunc(g.stages, func(s stage) bool { return s.price > 0 })
}

// Fresh returns the bound under the present prices and stages, worked out anew.
func (g *Diagram) Fresh() int64 {
	g.findToGo()
	return g.scale.Bound(g.bound())
}
