package local

// walk is the state of the iteration: kick the anchored route, descend, and keep the result unless it is much worse.
// The tolerance falls to nothing over an epoch, and each epoch is longer than the last.
type walk struct {
	legCost float64
	// known is the best cost at the end of the last turn. A long route takes up a better one found meanwhile.
	known int64

	anchored                 []int
	anchorLength, anchorWarp int64
	epoch, kicks, epochKicks int
}

const (
	// heat is the greatest tolerance, in average legs.
	heat = 1.2
	// longestKick is the most stops that a kick moves.
	longestKick = 30
	// The first epoch has this many kicks for each node.
	kicksPerNode = 4
)

// unanchored as the anchor's warp makes any route replace it.
const unanchored = -1

// Run iterates for about the given work.
func (s *Search) Run(work int64) {
	// The last descent may run over, so that short turns do not keep cutting descents in two.
	end := s.budget.Work() + work
	if s.until = end + work; s.best.Cost < s.known && s.p.N > longRoute {
		s.startFrom(s.best.Route)
	}
	for s.movable() > 1 && s.budget.Work() < end && !s.budget.Exhausted() {
		switch {
		case len(s.awake) > 0:
			s.conclude()
		case s.kicks >= s.epochKicks:
			s.beginEpoch()
		default:
			s.chaseFinish()
			s.kick()
			s.kicks++
			s.conclude()
		}
	}
	s.known = s.best.Cost
}

// conclude settles the route and then keeps it or goes back to the anchor, unless the descent has paused.
func (s *Search) conclude() {
	if s.settle(); len(s.awake) > 0 {
		return
	}
	tolerance := float64(s.legCost*heat*s.rng.Float64()) * float64(s.epochKicks-s.kicks) / float64(s.epochKicks+1)
	if s.anchorWarp == unanchored || s.score() <= float64(s.anchorLength)+float64(s.weight*float64(s.anchorWarp))+tolerance {
		s.anchor()
	} else {
		s.revert()
	}
}

func (s *Search) movable() int { return s.p.N - 2 - s.p.Locked }

// chaseFinish turns the finish time into a deadline just before the best, so that beating it is a matter of warp.
func (s *Search) chaseFinish() {
	if end := s.p.N - 1; s.p.FinishTime && s.best.Cost <= s.shut[end] && s.best.Cost > s.open[end] {
		s.shut[end] = s.best.Cost - 1
		s.refresh(end, end)
		s.anchor()
	}
}

// beginEpoch goes back to the best route or, every other time, starts afresh.
func (s *Search) beginEpoch() {
	s.kicks, s.epochKicks = 0, max(kicksPerNode*s.p.N, s.epochKicks*13/10)
	switch s.epoch++; {
	case s.epoch == 1:
	case s.epoch%2 == 0:
		s.startFrom(s.randomOrder())
	case s.best.Route != nil:
		s.startFrom(s.best.Route)
	}
}

// randomOrder sorts the nodes by a random moment in each one's window.
func (s *Search) randomOrder() []int {
	return s.sortedBy(func(node int) int64 { return s.open[node] + s.rng.Int64N(s.shut[node]-s.open[node]+1) })
}

func (s *Search) anchor() {
	s.anchored, s.anchorLength, s.anchorWarp = append(s.anchored[:0], s.route...), s.length(), s.warp()
}

func (s *Search) revert() {
	from, to := 1, len(s.route)-2
	for from <= to && s.route[from] == s.anchored[from] {
		from++
	}
	for from <= to && s.route[to] == s.anchored[to] {
		to--
	}
	if from <= to {
		copy(s.route, s.anchored)
		s.refresh(from, to)
	}
	s.budget.Spend(len(s.route))
}

// kick cuts a stretch of the route in three and reverses the order of the parts, which no single move undoes.
// The stretch ends before a node that must come after its first.
func (s *Search) kick() {
	from := s.p.Locked + 1 + s.rng.IntN(s.movable()-1)
	if s.warp() > s.broken && s.rng.IntN(2) == 0 {
		from = max(s.someLatePosition()-1-s.rng.IntN(8), s.p.Locked+1)
	}
	to := from + 1
	for longest := min(from+1+s.rng.IntN(longestKick), len(s.route)-2); to < longest && !s.earlier.Has(s.route[to+1], s.route[from]); {
		to++
	}
	from, to = min(from, len(s.route)-3), min(to, len(s.route)-2)
	a, b := from+s.rng.IntN(to-from), from+s.rng.IntN(to-from)
	if a == b {
		s.move(from-1, to+1, piece{a + 1, to}, piece{from, a})
		return
	}
	a, b = min(a, b), max(a, b)
	s.move(from-1, to+1, piece{b + 1, to}, piece{a + 1, b}, piece{from, a})
}

// someLatePosition picks a position in proportion to its warp.
func (s *Search) someLatePosition() (at int) {
	for mark := s.rng.Int64N(s.warp() - s.broken); s.slots[at].warpTo <= mark; {
		at++
	}
	return at
}
