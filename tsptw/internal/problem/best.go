package problem

// Best is the cheapest feasible route seen so far.
type Best struct {
	// Route is nil, and Cost is Inf, until a feasible route is offered.
	Route []int
	Cost  int64

	p *Problem
}

// NewBest returns a Best that holds no route.
func NewBest(p *Problem) *Best {
	return &Best{Cost: Inf, p: p}
}

// Offer keeps a copy of the route if it is feasible and strictly cheaper, and reports whether it did.
func (b *Best) Offer(route []int) bool {
	cost, feasible := b.p.Evaluate(route)
	if !feasible || cost >= b.Cost {
		return false
	}
	b.Route, b.Cost = append(b.Route[:0], route...), cost
	return true
}
