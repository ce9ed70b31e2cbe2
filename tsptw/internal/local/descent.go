package local

import "slices"

// descend applies improving moves around the awake nodes until none is left or it is time to pause.
func (s *Search) descend() {
	for len(s.awake) > 0 && s.budget.Work() < s.until && !s.budget.Exhausted() {
		node := s.awake[len(s.awake)-1]
		s.awake, s.isAwake[node] = s.awake[:len(s.awake)-1], false
		at := s.position[node]
		if at >= s.p.Locked && at < len(s.route)-1 && (s.swapStretches(at) || s.reverseStretch(at) || s.warp() > 0 && s.relocate(at)) {
			s.wake(node)
		}
	}
}

func (s *Search) wake(node int) {
	if !s.isAwake[node] {
		s.awake, s.isAwake[node] = append(s.awake, node), true
	}
}

func (s *Search) wakeAll() {
	for _, node := range slices.Backward(s.route) {
		s.wake(node)
	}
}

// spare returns what a move may add to the cost and still pay, were it to end all warp.
func (s *Search) spare() int64 {
	return int64(min(s.weight*float64(s.warp()), float64(s.forbiddenCost)))
}

// swapStretches tries the moves that cut the leg after position a and two more, and swap the two stretches
// between the cuts (Or-3opt). Every new leg but the last goes to a near neighbour, and must keep a gain in hand.
func (s *Search) swapStretches(a int) bool {
	route, slots, spare := s.route, s.slots, s.spare()
	for _, first := range s.near[route[a]] {
		s.budget.Spend(4)
		b, gain := s.position[first.node]-1, slots[a].cost-first.cost
		if gain+spare <= 0 || b == a || b < s.p.Locked {
			continue
		}
		gain += slots[b].cost
		s.budget.Spend(5 * len(s.near[route[b]]))
		for _, second := range s.near[route[b]] {
			c := s.position[second.node] - 1
			if gain-second.cost+spare <= 0 || c < s.p.Locked || !inCyclicOrder(a, b, c) {
				continue
			}
			added := second.cost + s.cost(route[c], route[a+1]) - slots[c].cost - gain
			lo, hi := min(a, b, c), max(a, b, c)
			if mid := a + b + c - lo - hi; added < spare && s.try(lo, hi+1, added, piece{mid + 1, hi}, piece{lo + 1, mid}) {
				return true
			}
		}
	}
	return false
}

func inCyclicOrder(a, b, c int) bool {
	if a < b {
		return b < c || c < a
	}
	return b < c && c < a
}

// reverseStretch tries the moves that join the node at position a to a near neighbour by turning a stretch round:
// in place (2-opt), or a short one from elsewhere (Or-opt).
func (s *Search) reverseStretch(a int) bool {
	const longestMoved = 3
	route, slots, spare := s.route, s.slots, s.spare()
	for _, first := range s.near[route[a]] {
		s.budget.Spend(4)
		b := s.position[first.node]
		if slots[a].cost-first.cost+spare <= 0 && slots[b-1].cost-first.cost+spare <= 0 {
			continue
		}
		if b > a+1 && (b < len(route)-1 && s.tryPieces(a, b+1, piece{b, a + 1}) ||
			a > s.p.Locked && s.tryPieces(a-1, b, piece{b - 1, a})) {
			return true
		}
		for from := b - 1; from > max(b-longestMoved, s.p.Locked) && b < len(route)-1; from-- {
			if from > a+1 && s.tryPieces(a, b+1, piece{b, from}, piece{a + 1, from - 1}) ||
				b < a && s.tryPieces(from-1, a+1, piece{b + 1, a}, piece{b, from}) {
				return true
			}
		}
	}
	return false
}

// relocate tries the node at a position in every place that the known order allows. Warp is often cured far from any near neighbour.
func (s *Search) relocate(at int) bool {
	node := s.route[at]
	if at <= s.p.Locked {
		return false
	}
	for to := at - 1; to > s.p.Locked && !s.earlier.Has(node, s.route[to]); to-- {
		if s.tryPieces(to-1, at+1, piece{at, at}, piece{to, at - 1}) {
			return true
		}
	}
	for to := at + 1; to < len(s.route)-1 && !s.earlier.Has(s.route[to], node); to++ {
		if s.tryPieces(at-1, to+1, piece{at + 1, to}, piece{at, at}) {
			return true
		}
	}
	return false
}

// tryPieces is try for a move whose cost is not yet known.
func (s *Search) tryPieces(before, after int, pieces ...piece) bool {
	route, slots := s.route, s.slots
	s.budget.Spend(8 + 6*len(pieces))
	added, last := slots[before].costTo-slots[after].costTo, route[before]
	for _, p := range pieces {
		from, to := &slots[p.from], &slots[p.to]
		if p.from <= p.to {
			added += to.costTo - from.costTo
		} else {
			added += from.costTo - to.costTo + from.turnTo - to.turnTo
		}
		added, last = added+s.cost(last, route[p.from]), route[p.to]
	}
	added += s.cost(last, route[after])
	return (added < 0 || s.warp() > 0) && s.try(before, after, added, pieces...)
}

// try makes a move that adds the given cost, if it lowers the cost plus the weighted warp.
func (s *Search) try(before, after int, added int64, pieces ...piece) bool {
	// The margins make the descent strict whichever way the division rounds.
	const margin, most = 1e-9, 1 << 58
	var allowed int64
	if worth := float64(added) / s.weight; added < 0 {
		allowed = s.warp() + int64(min(-worth*(1-margin), most))
	} else {
		allowed = s.warp() - 1 - int64(min(worth*(1+margin), most))
	}
	s.budget.Spend(15)
	if !s.fits(before, after, pieces, allowed) {
		return false
	}
	s.move(before, after, pieces...)
	return true
}

// move rearranges the route and wakes the nodes at its new joints.
func (s *Search) move(before, after int, pieces ...piece) {
	s.wake(s.route[before])
	s.wake(s.route[after])
	for _, p := range pieces {
		s.wake(s.route[p.from])
		s.wake(s.route[p.to])
	}
	s.rearrange(before, after, pieces)
}
