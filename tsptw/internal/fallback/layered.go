package fallback

import (
	"cmp"
	"math"
	"slices"

	"github.com/routeseq/routeseq/tsptw/internal/problem"
)

const (
	// layeredStops is the most stops whose nodes fit one word.
	layeredStops   = 62
	unlimitedWidth = math.MaxInt
	labelWork      = 60
)

// label is a path from the start that keeps every rule but the clock's.
type label struct {
	served      uint64
	start, late int64
	// bound is the least lateness of any route that begins with this path.
	bound        int64
	last, parent int32
}

// layers searches breadth first for a route that is less late than a given one.
// Of two paths through the same stops to the same last one, it drops one that is no earlier and no less late.
type layers struct {
	*tour
	beat   int64
	labels []label
	// before holds the nodes that each node must follow, and shortestIn its shortest incoming leg.
	before     []uint64
	shortestIn []int64
}

// improveInLayers is exact unless a layer outgrows the width or the work runs out.
func (t *tour) improveInLayers(width int) {
	l := newLayers(t)
	from := 0
	for range t.p.N - 1 {
		to := len(l.labels)
		for parent := from; parent < to; parent++ {
			if t.meter.done() {
				return
			}
			l.extend(parent)
		}
		l.labels, from = l.labels[:to+len(undominated(l.labels[to:], width))], to
	}
	if from == len(l.labels) {
		return
	}
	route := make([]int, t.p.N)
	best := slices.MinFunc(l.labels[from:], byBound)
	for position := t.p.N - 1; position > 0; position-- {
		route[position], best = int(best.last), l.labels[best.parent]
	}
	t.replace(0, route)
	t.descend(0, t.p.N)
}

func newLayers(t *tour) *layers {
	p := t.p
	l := &layers{tour: t, beat: math.MaxInt64, labels: []label{{served: 1}}, before: make([]uint64, p.N), shortestIn: make([]int64, p.N)}
	if t.total().broken == 0 {
		l.beat = t.total().late
	}
	for node := 1; node < p.N; node++ {
		l.before[node], l.shortestIn[node] = 1<<min(node, p.Locked+1)-1, problem.Inf
		for from := range p.N {
			l.shortestIn[node] = min(l.shortestIn[node], p.Travel[from*p.N+node])
		}
	}
	for node, after := range p.After {
		for _, earlier := range after {
			l.before[node] |= 1 << earlier
		}
	}
	l.before[p.N-1] = 1<<(p.N-1) - 1
	return l
}

func (l *layers) extend(parent int) {
	p, from := l.p, l.labels[parent]
	copy(l.load, p.StartLoad)
	for node := range p.N {
		if from.served>>node&1 == 1 {
			addLoad(p, l.load, node)
		}
	}
	for node := 1; node < p.N; node++ {
		if from.served>>node&1 == 1 || l.before[node]&^from.served != 0 || overflows(p, l.load, node) > 0 {
			continue
		}
		s := step{score: score{late: from.late}, start: from.start}.next(p, int(from.last), node)
		child := label{served: from.served | 1<<node, start: s.start, late: s.late, last: int32(node), parent: int32(parent)}
		if child.bound = l.leastLate(&child); s.broken == 0 && child.bound < l.beat {
			l.labels = append(l.labels, child)
			l.meter.spend(labelWork)
		}
		l.meter.spend(2 * p.N)
	}
	l.meter.spend(p.N * (1 + len(l.load)))
}

// leastLate charges each stop left as if it came next, and the end as if every leg were the shortest.
func (l *layers) leastLate(path *label) int64 {
	late, finish, end := path.late, path.start, l.p.N-1
	if int(path.last) == end {
		return late
	}
	for node := 1; node < end; node++ {
		if path.served>>node&1 == 0 {
			late = min(late+max(0, path.start+l.shortestIn[node]-l.p.Close[node]), mostLate)
			finish = min(finish+l.shortestIn[node], problem.Inf)
		}
	}
	return late + max(0, finish+l.shortestIn[end]-l.p.Close[end])
}

// undominated keeps, in place, the most promising labels that no other dominates.
func undominated(layer []label, width int) []label {
	slices.SortFunc(layer, func(a, b label) int {
		if a.served != b.served {
			return cmp.Compare(a.served, b.served)
		}
		return cmp.Or(int(a.last-b.last), cmp.Compare(a.start, b.start), cmp.Compare(a.late, b.late))
	})
	kept := layer[:0]
	for _, path := range layer {
		if k := len(kept) - 1; k < 0 || kept[k].served != path.served || kept[k].last != path.last || path.late < kept[k].late {
			kept = append(kept, path)
		}
	}
	if len(kept) <= width {
		return kept
	}
	slices.SortFunc(kept, byBound)
	return kept[:width]
}

func byBound(a, b label) int {
	return cmp.Or(cmp.Compare(a.bound, b.bound), cmp.Compare(a.start, b.start))
}
