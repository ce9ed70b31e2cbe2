package local

import "github.com/routeseq/routeseq/tsptw/internal/problem"

// rules counts the faults of a tour against After and the load. They are charged as warp.
type rules struct {
	// links lists, for each node, the nodes that it must come after or before.
	links [][]link
	// onBoard holds the load after each position, one dimension after the other, and overTo the load's faults up to there.
	onBoard, overTo []int64
	faults          int64
}

type link struct {
	other   int
	earlier bool
}

// newRules returns nil for a problem that has none.
func newRules(p *problem.Problem) *rules {
	if p.After == nil && p.Load == nil {
		return nil
	}
	r := &rules{links: make([][]link, p.N), onBoard: make([]int64, p.N*len(p.Capacity)), overTo: make([]int64, p.N)}
	for node, required := range p.After {
		for _, earlier := range required {
			r.links[node], r.links[earlier] = append(r.links[node], link{earlier, true}), append(r.links[earlier], link{node, false})
		}
	}
	return r
}

// overload counts one fault for a load beyond its limits, and more the further it is.
func overload(load, capacity int64) int64 {
	if excess := max(-load, load-capacity); excess > 0 {
		return 1 + min(4*excess/(capacity+1), 8)
	}
	return 0
}

// recount reads the tour afresh.
func (r *rules) recount(t *tour) {
	p := t.p
	clear(r.overTo)
	for dimension, capacity := range p.Capacity {
		load, faults := p.StartLoad[dimension], int64(0)
		for k, node := range t.route {
			load += p.LoadAt(node, dimension)
			faults += overload(load, capacity)
			r.onBoard[dimension*p.N+k], r.overTo[k] = load, r.overTo[k]+faults
		}
		t.budget.Spend(3 * p.N)
	}
	r.faults = r.overTo[p.N-1]
	for node, required := range p.After {
		for _, earlier := range required {
			if t.position[earlier] > t.position[node] {
				r.faults++
			}
		}
		t.budget.Spend(1 + len(required))
	}
}

// allow reports whether there are at most the given faults once the pieces replace what lies between two positions.
func (r *rules) allow(t *tour, before, after int, pieces []piece, most int64) bool {
	faults := r.faults - (r.overTo[after-1] - r.overTo[before])
	if t.p.After != nil {
		faults += r.reordered(t, before, pieces)
	}
	for dimension, capacity := range t.p.Capacity {
		load := r.onBoard[dimension*t.p.N+before]
		for _, p := range pieces {
			for k := 0; k < p.length() && faults <= most; k++ {
				load += t.p.LoadAt(t.route[p.at(k)], dimension)
				faults += overload(load, capacity)
				t.budget.Spend(3)
			}
		}
	}
	return faults <= most
}

// reordered returns how many more links a move breaks than it mends.
// A link can only change if an end lies outside the longest piece that keeps its direction.
func (r *rules) reordered(t *tour, before int, pieces []piece) (change int64) {
	skipped := -1
	for k, p := range pieces {
		if p.from <= p.to && (skipped < 0 || p.length() > pieces[skipped].length()) {
			skipped = k
		}
	}
	for k, p := range pieces {
		for step := 0; k != skipped && step < p.length(); step++ {
			old := p.at(step)
			now, _ := movedTo(old, before, pieces)
			for _, l := range r.links[t.route[old]] {
				otherOld := t.position[l.other]
				otherNow, in := movedTo(otherOld, before, pieces)
				switch seenFromOther := in != skipped && !l.earlier; {
				case seenFromOther, (otherOld < old) == (otherNow < now):
				case (otherNow < now) == l.earlier:
					change--
				default:
					change++
				}
			}
			t.budget.Spend(8 + 10*len(r.links[t.route[old]]))
		}
	}
	return change
}

// movedTo returns where a move takes a position, and the piece that holds it: len(pieces) for none.
func movedTo(position, before int, pieces []piece) (now, in int) {
	now = before + 1
	for k, p := range pieces {
		if min(p.from, p.to) <= position && position <= max(p.from, p.to) {
			return now + max(position-p.from, p.from-position), k
		}
		now += p.length()
	}
	return position, len(pieces)
}
