// Package fallback finds the least late order of stops that keeps every rule but the clock's.
//
// The vehicle waits for the next window if there is one. Otherwise it serves on arrival, is late by
// the time since the last window closed, and carries the delay on. So arriving earlier never hurts.
package fallback

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/routeseq/routeseq/tsptw/internal/budget"
	"github.com/routeseq/routeseq/tsptw/internal/problem"
)

const (
	// graceWork, and a share of the work done so far, may be spent after the budget has ended.
	graceWork, graceShare = 1 << 19, 100
	// mostWork ends the search on a long route.
	mostWork = 1 << 25
	// exactStops is the size up to which the order is the least late of all, budget allowing.
	exactStops = 10
	// rescueWidth is the width of the layered search when it is the last hope of any order.
	rescueWidth = 256
)

// Find returns the least late route that it finds, both ends included, or nil if it finds none.
// The hint is an order to start from, or nil. Find does a little work even if the budget has
// ended, and that amount depends on nothing but the work counted.
func Find(p *problem.Problem, hint []int, b *budget.Budget) []int {
	if !loadsAddUp(p) {
		return nil
	}
	m := &meter{budget: b, grace: graceWork + b.Work()/graceShare, most: mostWork}
	t := bestStart(p, hint, m)
	if t == nil {
		return nil
	}
	t.descend(0, p.N)
	if p.N-2 <= exactStops {
		m.most = math.MaxInt64
		t.improveInLayers(unlimitedWidth)
	} else {
		t.iterate()
		if t.total().broken > 0 && p.N-2 <= layeredStops {
			t.improveInLayers(rescueWidth)
		}
	}
	if t.total().broken > 0 {
		return nil
	}
	return t.route
}

// meter counts the search's work, on the solve's budget too.
type meter struct {
	budget             *budget.Budget
	spent, grace, most int64
}

func (m *meter) spend(work int) {
	m.spent += int64(work)
	m.budget.Spend(work)
}

func (m *meter) done() bool {
	return m.spent > m.most || m.spent > m.grace && m.budget.Exhausted()
}

// loadsAddUp checks the load at both ends, which no order changes.
func loadsAddUp(p *problem.Problem) bool {
	for dimension, capacity := range p.Capacity {
		load := p.StartLoad[dimension]
		for node := range p.N {
			load += p.LoadAt(node, dimension)
		}
		if p.StartLoad[dimension] > capacity || load < 0 || load > capacity {
			return false
		}
	}
	return true
}

// bestStart returns the best of a few natural orders, or nil if After and Locked admit none.
func bestStart(p *problem.Problem, hint []int, m *meter) *tour {
	wishes := [][]int{p.GivenOrder(), sortedBy(p, p.Close), sortedBy(p, p.Open)}
	if hint != nil {
		wishes = append(wishes, hint)
	}
	var best *tour
	for _, wish := range wishes {
		route := closestAllowed(p, wish, m)
		if route == nil {
			return nil
		}
		if t := newTour(p, route, m); best == nil || t.total().less(best.total()) {
			best = t
		}
	}
	return best
}

func sortedBy(p *problem.Problem, times []int64) []int {
	route := p.GivenOrder()
	slices.SortStableFunc(route[1:p.N-1], func(a, b int) int { return cmp.Compare(times[a], times[b]) })
	return route
}

// iterate shakes a stretch of the route and descends again, keeping what is no worse, until that stops paying.
func (t *tour) iterate() {
	const stretch, rescuePatience = 12, 2000
	// A quick answer stays quick, and a solve that has been slow anyway can afford more.
	patience := int(min(4+t.meter.budget.Work()>>20, 40))
	rng := rand.New(rand.NewPCG(1, 1))
	best, bestScore := slices.Clone(t.route), t.total()
	for idle := 0; !t.meter.done() && (idle < patience || bestScore.broken > 0 && idle < rescuePatience); idle++ {
		around := t.troubleSpot(rng)
		lo, hi := max(t.first, around-stretch), min(t.p.N-1, around+stretch/2)
		t.shake(lo, hi, rng)
		t.descend(lo, hi)
		switch score := t.total(); {
		case bestScore.less(score):
			t.replace(0, best)
			continue
		case score.broken < bestScore.broken || score.late < bestScore.late:
			idle = 0
		}
		copy(best, t.route)
		bestScore = t.total()
	}
}

// troubleSpot picks a position that breaks a rule or, if none does, one that is late.
func (t *tour) troubleSpot(rng *rand.Rand) int {
	spot, seen := t.first, 0
	for position := t.first; position < t.p.N; position++ {
		here, before := t.steps[position], t.steps[position-1]
		if here.broken > before.broken || t.total().broken == 0 && here.late > before.late {
			if seen++; rng.IntN(seen) == 0 {
				spot = position
			}
		}
	}
	return spot
}

// shake exchanges random neighbouring stretches between two positions, where After allows it.
func (t *tour) shake(lo, hi int, rng *rand.Rand) {
	for range 3 {
		if hi-lo < 2 {
			return
		}
		a := lo + rng.IntN(hi-lo-1)
		b := a + 1 + rng.IntN(hi-a-1)
		if stretch := t.exchanged(a, b, b+1+rng.IntN(hi-b)); t.keepsAfter(a, stretch) {
			t.replace(a, stretch)
		}
	}
}
