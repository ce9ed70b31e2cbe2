package relax

// splitPlan says what the states of the next diagram tell apart, beyond what the present ones do.
type splitPlan struct {
	// bit is each node's bit of memory, or zero. keep holds the bits that survive a visit to each node.
	bit, keep []uint64
	tracked   int
	// exact holds the bits that are never forgotten. A path that can no longer set one of them has skipped its node.
	exact  uint64
	byTime bool
}

// splitter builds the product of the diagram with a plan's memory and clock.
type splitter struct {
	// matters holds, for each old state, the bits that some path from it could run into.
	matters   []uint64
	deadlines deadlines
	// parts lists the new states, linked per old state from newest.
	parts  []part
	newest []int32
	spare  graph
}

// part is a new state: the paths into an old one with the same memory and time bucket.
type part struct {
	memory uint64
	// time and soFar are the least among those paths.
	time, soFar int64
	// bucket becomes the number of the new state once all paths are in.
	bucket, sibling int32
}

// split replaces the diagram, leaving out arcs on no priced path up to most. It gives up beyond maxArcs.
func (s *splitter) split(g *Diagram, plan splitPlan, most int64, maxArcs int) bool {
	if !g.Prepare() || !s.lookAhead(g, plan) {
		return false
	}
	states, arcs := min(4*len(g.node), maxArcs/2), min(4*len(g.arcs), maxArcs)
	next := graph{roomFor(s.spare.node[:0], states), append(roomFor(s.spare.first[:0], states), 0), roomFor(s.spare.arcs[:0], arcs)}
	s.newest = resized(s.newest, len(g.node))
	clear(s.newest)
	s.parts, s.newest[0] = append(roomFor(s.parts[:0], states), part{}, part{}), 1 // part 0 ends every list
	for state, node := range g.node {
		for p := s.newest[state]; p != 0; p = s.parts[p].sibling {
			s.parts[p].bucket, next.node = int32(len(next.node)), append(next.node, node)
			s.parts = roomFor(s.parts, g.d.N)
			next.arcs = s.extend(g, &plan, int32(state), s.parts[p], most, roomFor(next.arcs, g.d.N))
			next.first = append(next.first, int32(len(next.arcs)))
		}
		if len(next.arcs) > maxArcs || len(s.parts) > maxArcs/2 || g.d.Budget.Exhausted() {
			s.spare = next
			return false
		}
	}
	for k := range next.arcs {
		next.arcs[k].To = s.parts[next.arcs[k].To].bucket
	}
	g.graph, s.spare = next, g.graph
	g.stale, g.latest = true, g.latest[:0]
	return true
}

// extend appends the arcs out of one new state, each leading to a part.
func (s *splitter) extend(g *Diagram, plan *splitPlan, state int32, from part, most int64, arcs []Arc) []Arc {
	d, n, node := g.d, g.d.N, int(g.node[state])
	legs, travel, out := g.legs[node*n:][:n], d.Travel[node*n:][:n], g.Arcs(state)
	missing, work := s.matters[state]&plan.exact&^from.memory, 20+3*len(out)
	for _, arc := range out {
		j, soFar := arc.Node, from.soFar+legs[arc.Node]
		if soFar+g.toGo[arc.To] > most || from.memory&plan.bit[j] != 0 {
			continue
		}
		start := d.StartAfter(int(j), from.time+travel[j])
		if start > g.latest[arc.To] || missing&^plan.bit[j]&^s.matters[arc.To] != 0 {
			continue
		}
		memory := (from.memory&plan.keep[j] | plan.bit[j]) & s.matters[arc.To]
		var bucket int32
		if plan.byTime {
			bucket, work = s.deadlines.bucket(arc.To, start), work+6
		}
		p := s.newest[arc.To]
		for ; p != 0 && (s.parts[p].memory != memory || s.parts[p].bucket != bucket); work += 2 {
			p = s.parts[p].sibling
		}
		if p == 0 {
			p = int32(len(s.parts))
			s.parts, s.newest[arc.To] = append(s.parts, part{memory, start, soFar, bucket, s.newest[arc.To]}), p
		}
		to := &s.parts[p]
		to.time, to.soFar = min(to.time, start), min(to.soFar, soFar)
		arcs, work = append(arcs, Arc{p, j}), work+12
	}
	d.Budget.Spend(work)
	return arcs
}

// lookAhead finds what is worth telling apart at each state.
func (s *splitter) lookAhead(g *Diagram, plan splitPlan) bool {
	s.matters = resized(s.matters, len(g.node))
	if plan.tracked == 0 {
		clear(s.matters)
		return true
	}
	for state := len(g.node) - 1; state >= 0; state-- {
		if g.pause(state, 1) {
			return false
		}
		var matters uint64
		for _, arc := range g.Arcs(int32(state)) {
			matters |= s.matters[arc.To]&plan.keep[arc.Node] | plan.bit[arc.Node]
		}
		s.matters[state] = matters
	}
	return true
}
