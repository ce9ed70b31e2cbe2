package fallback

import "slices"

const (
	// longestRun is the most stops that one move carries elsewhere.
	longestRun = 3
	// nearReach is how many positions a move spans when nothing calls for more.
	nearReach = 10
)

// descend applies improving moves that begin between two positions, until there is none.
// Near moves come first, being cheap and the likeliest to help.
func (t *tour) descend(lo, hi int) {
	lo, hi = max(lo, t.first), min(hi, t.p.N-1)
	for !t.meter.done() && (t.sweep(lo, hi, t.moveNear) || t.sweep(lo, hi, t.moveFar)) {
		continue
	}
}

func (t *tour) sweep(lo, hi int, move func(position int) bool) (improved bool) {
	for position := lo; position < hi && !t.meter.done(); position++ {
		improved = move(position) || improved
	}
	return improved
}

// moveNear tries the changes to a short stretch that begins at a: a run moved from one of its ends
// to the other, its ends swapped, and the stretch reversed.
func (t *tour) moveNear(a int) bool {
	for c := a + 2; c < t.p.N && c <= a+nearReach; c++ {
		for b := a + 1; b < c; b++ {
			if min(b-a, c-b) <= longestRun && t.mayGain(a, b, c) && t.try(a, t.exchanged(a, b, c)) {
				return true
			}
		}
		if c-a > 2 && t.mayLead(a, c-1) && (t.try(a, t.swapped(a, c)) || c-a > 3 && t.try(a, t.reversed(a, c))) {
			return true
		}
	}
	return false
}

// mayGain tells in constant time that most exchanges of the runs from a and from b, up to c, cannot help.
// With nothing wrong inside the stretch, it must become cheaper, or end earlier with a late stop still to come.
func (t *tour) mayGain(a, b, c int) bool {
	t.meter.spend(stepWork)
	before, inside := t.steps[a-1], t.steps[c-1]
	if t.steps[c].broken > before.broken || inside.late > before.late {
		return t.mayLead(a, c-1)
	}
	change := func(legs []int64) int64 {
		leg := func(from, to int) int64 { return legs[t.route[from]*t.p.N+t.route[to]] }
		return leg(a-1, b) + leg(c-1, a) + leg(b-1, c) - leg(a-1, a) - leg(b-1, b) - leg(c-1, c)
	}
	return (change(t.p.Cost) < 0 || inside.late < t.total().late && change(t.p.Travel) < inside.waited-before.waited) && t.mayLead(a, c-1)
}

// mayLead is false if serving the stop at one position before that at an earlier one makes the latter too late to pay.
func (t *tour) mayLead(earlier, position int) bool {
	total := t.total()
	return total.broken > 0 || t.p.Open[t.route[position]]-t.p.Close[t.route[earlier]] <= total.late-t.steps[earlier-1].late
}

// moveFar carries one stop to a distant position, if the legs alone promise that it helps.
func (t *tour) moveFar(position int) bool {
	here, before := t.steps[position], t.steps[position-1]
	broken := t.steps[position+1].broken > before.broken
	for to := t.first; to < t.p.N && !t.meter.done(); to++ {
		switch {
		case to < position-nearReach+1:
			if (broken || here.late > before.late || t.shortens(position, to)) && t.try(to, t.exchanged(to, position, position+1)) {
				return true
			}
		case to > position+nearReach:
			if (broken || t.unblocks(position, to) || t.shortens(position, to)) && t.try(position, t.exchanged(position, position+1, to)) {
				return true
			}
		}
		t.meter.spend(stepWork)
	}
	return false
}

// unblocks reports whether a stop could wait until just after a late one, which would then be served sooner.
func (t *tour) unblocks(position, to int) bool {
	passed := t.steps[to-1]
	return passed.late > t.steps[to-2].late && passed.start <= t.p.Close[t.route[position]] ||
		to == t.p.N-1 && passed.late > t.steps[position].late
}

// shortens reports whether a stop would be less of a detour just ahead of another position.
func (t *tour) shortens(position, to int) bool {
	detour := func(from, to int) int64 {
		node, n := t.route[position], t.p.N
		return t.p.Travel[from*n+node] + t.p.Travel[node*n+to] - t.p.Travel[from*n+to]
	}
	return detour(t.route[to-1], t.route[to]) < detour(t.route[position-1], t.route[position+1])
}

func (t *tour) try(at int, stretch []int) bool {
	if !t.improvedBy(at, stretch) {
		return false
	}
	t.replace(at, stretch)
	return true
}

// copied returns the stretch from a up to c in a buffer that the next move reuses.
func (t *tour) copied(a, c int) []int {
	return append(t.stretch[:0], t.route[a:c]...)
}

// exchanged returns the stretch from a up to c, with the part from b on put first.
func (t *tour) exchanged(a, b, c int) []int {
	return append(t.copied(b, c), t.route[a:b]...)
}

func (t *tour) swapped(a, c int) []int {
	stretch := t.copied(a, c)
	stretch[0], stretch[c-a-1] = stretch[c-a-1], stretch[0]
	return stretch
}

func (t *tour) reversed(a, c int) []int {
	stretch := t.copied(a, c)
	slices.Reverse(stretch)
	return stretch
}
