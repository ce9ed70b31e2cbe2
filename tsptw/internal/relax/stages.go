package relax

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/routeseq/routeseq/tsptw/internal/reuse"
)

// stage is a rule about time that can be priced: the legs from one tracked node to a later one fit between the
// first's earliest start and the second's latest. Every state knows on which side of a tracked node it lies.
type stage struct {
	from, to int
	// allowance is the time between the two, and deadline the second's latest start, both in ticks.
	allowance, deadline int64
	// price is charged for each tick of travel within the stage, and refunded for each tick of the allowance.
	price int64
	idle  int
}

// phase has one bit per stage in each word: whether its first node, and whether its last, is still to come.
type phase struct{ from, to uint32 }

const maxStages = 32

func (p phase) within() uint32 { return p.to &^ p.from }

// ticks converts a time, rounding down.
func (p *prices) ticks(time int64) int64 { return time >> (p.tickShift & 63) }

// rate returns the price of a tick of travel.
func (p *prices) rate(at phase) (rate int64) {
	for within := at.within(); within != 0; within &= within - 1 {
		rate += p.stages[bits.TrailingZeros32(within)].price
	}
	return rate
}

// allowanceLeft returns the most that the stages can still charge, were the clock at zero.
func (p *prices) allowanceLeft(at phase) (sum int64) {
	for ahead := at.to; ahead != 0; ahead &= ahead - 1 {
		k := bits.TrailingZeros32(ahead)
		if s := &p.stages[k]; at.from>>k&1 != 0 {
			sum += s.price * s.allowance
		} else {
			sum += s.price * s.deadline
		}
	}
	return sum
}

// findPhases works out the phases if the stages or the states have changed. It reports false if the budget ends first.
func (g *Diagram) findPhases() bool {
	if len(g.phase) > 0 {
		return true
	}
	g.phase = reuse.Resized(g.phase, len(g.node))
	if clear(g.phase); len(g.stages) == 0 {
		return true
	}
	marks := make([]phase, g.d.N)
	for k, s := range g.stages {
		marks[s.from].from |= 1 << k
		marks[s.to].to |= 1 << k
	}
	for state := len(g.node) - 1; state >= 0; state-- {
		if g.pause(state, 1) {
			return false
		}
		var ahead phase
		for _, arc := range g.Arcs(int32(state)) {
			onward, mark := g.phase[arc.To], marks[arc.Node]
			ahead = phase{ahead.from | onward.from | mark.from, ahead.to | onward.to | mark.to}
		}
		g.phase[state] = ahead
	}
	return true
}

const (
	stageSamples = 8
	stagesAtOnce = 2
	// A stage is priced when its allowance is passed by more than one part in noise.
	noise = 50
)

// addStages starts pricing the stages that cheap paths overrun most on average, and reports whether there were any.
func (g *Diagram) addStages() bool {
	found := g.overrunStages(g.smoother.sample(g, stageSamples))
	if len(found) == 0 {
		return false
	}
	g.stages = slices.DeleteFunc(g.stages, func(s stage) bool { return s.price == 0 && s.idle > 1 })
	found = found[:min(len(found), stagesAtOnce, maxStages-len(g.stages))]
	g.stages, g.phase = append(g.stages, found...), g.phase[:0]
	return g.findPhases() && len(found) > 0
}

// overrunStages lists, the worst first, the unpriced stages whose allowance the paths pass on average.
// Of those that end at one node it takes the worst alone.
func (g *Diagram) overrunStages(paths [][]int32) (found []stage) {
	d, tracked := g.d, g.tracker.nodes
	// travelled[k][p] is the travel on path p up to tracked node k.
	travelled, place := make([]int64, len(tracked)*len(paths)), make([]int64, d.N)
	for p, path := range paths {
		var sum int64
		for k := 1; k < len(path); k++ {
			sum += g.legs[int(path[k-1])*d.N+int(path[k])].ticks
			place[path[k]] = sum
		}
		for k, node := range tracked {
			travelled[k*len(paths)+p] = place[node]
		}
	}
	d.Budget.Spend(len(paths) * (3*d.N + len(tracked)*len(tracked)))
	excess := place
	for b, to := range tracked {
		worst := stage{to: to, deadline: g.ticks(d.Latest[to])}
		excess[to] = 0
		for a, from := range tracked {
			allowance, sum := g.ticks(max(d.Latest[to]-d.Earliest[from], 0)), int64(0)
			for p := range paths {
				sum += max(travelled[b*len(paths)+p]-travelled[a*len(paths)+p], 0)
			}
			over := sum - (allowance+allowance/noise)*int64(len(paths))
			if over > excess[to] && !slices.ContainsFunc(g.stages, func(s stage) bool { return s.from == from && s.to == to }) {
				excess[to], worst.from, worst.allowance = over, from, allowance
			}
		}
		if excess[to] > 0 {
			found = append(found, worst)
		}
	}
	slices.SortStableFunc(found, func(a, b stage) int { return cmp.Compare(excess[b.to], excess[a.to]) })
	return found
}
