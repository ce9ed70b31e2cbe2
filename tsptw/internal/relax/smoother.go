package relax

import (
	"math"
	"slices"
)

// smoother moves the diagram's prices. One cheapest path says little about which way they should go, so it takes all
// the cheap paths at once, each with a weight that falls exponentially with its cost. The logarithm of their total is a
// smooth stand-in for the bound, and its gradient is how often those paths enter each node and cluster.
//
// Floating point only chooses the prices. Every product is rounded by a conversion before it is added,
// so that processors which fuse the two steps choose the same ones.
type smoother struct {
	// temperature is the cost, in penalty units, that makes a path e times less likely.
	temperature float64
	// The core is the part of the diagram near the cheapest path, with its own numbering of states and legs.
	core       []coreArc
	legs       []coreLeg
	firstArc   []int32
	coreState  []int32
	coreLeg    []int32
	entering   [][]int32
	ahead, aft []float64
	// boost is the factor that the trial prices put on each leg, and flow the share of the paths that use it.
	boost, flow []float64
	descent     lbfgs
	// gap is the distance from the bound to the best route, or a guess at it.
	gap int64
}

type coreArc struct {
	from, to, leg int32
	weight        float32
}

type coreLeg struct{ from, to int32 }

var (
	// coreDepth is how many temperatures above the cheapest path the core reaches.
	coreDepth = Tune("DEPTH", 6)
	// restraint keeps the prices near those for which the core was chosen.
	restraint    = Tune("EPS", 0.05)
	theta        = Tune("THETA", 1)
	innerSteps   = Tune("INNER", 12)
	useClusters  = Tune("CUTS", 1)
	maxGuessPart = Tune("GUESS", 0.15)
)

// Aim tells the diagram the cost that its bound is meant to reach, which sets how finely it weighs paths.
func (g *Diagram) Aim(cost int64) {
	g.smoother.gap = g.scale.Up(cost)
}

func (s *smoother) movePrices(g *Diagram) {
	n := g.d.N
	gap := max(min(s.gap-g.best, int64(float64(g.best)*maxGuessPart)), g.best>>10, 1<<10)
	s.temperature = theta * float64(gap) / float64(n)
	if !s.chooseCore(g) {
		return
	}
	s.listEntering(g)
	shift, lowest := s.descent.reset(n + len(g.clusters))
	for k, c := range g.clusters {
		lowest[n+k] = -float64(c.price) / s.temperature
	}
	s.descent.minimise(int(innerSteps), func(shift, gradient []float64) float64 { return s.evaluate(g, shift, gradient) })
	for node := 1; node < n; node++ {
		g.price[node] += int64(shift[node] * s.temperature)
	}
	for k := range g.clusters {
		if g.clusters[k].price += int64(shift[n+k] * s.temperature); shift[n+k] <= lowest[n+k] {
			g.clusters[k].price = 0
		}
	}
	g.clusters = slices.DeleteFunc(g.clusters, func(c cluster) bool { return c.price <= 0 })
	if useClusters > 0 {
		s.findClusters(g)
	}
}

// chooseCore collects the arcs on paths near the cheapest. An arc's weight falls with what it adds to the way to the end.
func (s *smoother) chooseCore(g *Diagram) bool {
	n := g.d.N
	s.core, s.legs, s.firstArc = s.core[:0], s.legs[:0], append(s.firstArc[:0], 0)
	s.coreState, s.coreLeg = resized(s.coreState, len(g.node)), resized(s.coreLeg, n*n)
	clear(s.coreState)
	clear(s.coreLeg)
	most, steps := g.toGo[0]+int64(coreDepth*s.temperature), decaySteps/s.temperature
	for state, node := range g.node {
		if g.pause(state, 1) {
			return false
		}
		from, here := s.coreState[state], g.soFar[state]
		if from == 0 && state > 0 {
			continue
		}
		s.firstArc[from] = int32(len(s.core))
		legs, legNumbers := g.legs[int(node)*n:][:n], s.coreLeg[int(node)*n:][:n]
		for _, arc := range g.Arcs(int32(state)) {
			onward := legs[arc.Node] + g.toGo[arc.To]
			if here+onward > most {
				continue
			}
			if s.coreState[arc.To] == 0 {
				s.coreState[arc.To], s.firstArc = int32(len(s.firstArc)), append(s.firstArc, -1)
			}
			if legNumbers[arc.Node] == 0 {
				s.legs = append(s.legs, coreLeg{node, arc.Node})
				legNumbers[arc.Node] = int32(len(s.legs))
			}
			weight := decay[min(int(float64(onward-g.toGo[state])*steps), len(decay)-1)]
			s.core = append(s.core, coreArc{from, s.coreState[arc.To], legNumbers[arc.Node] - 1, weight})
		}
	}
	g.d.Budget.Spend(6*len(s.core) + n*n/8)
	s.ahead, s.aft = resized(s.ahead, len(s.firstArc)), resized(s.aft, len(s.firstArc))
	s.boost, s.flow = resized(s.boost, len(s.legs)), resized(s.flow, len(s.legs))
	return len(s.core) > 0
}

// listEntering lists, for each cluster, the core's legs into it.
func (s *smoother) listEntering(g *Diagram) {
	for len(s.entering) < len(g.clusters) {
		s.entering = append(s.entering, nil)
	}
	for k, c := range g.clusters {
		entering := s.entering[k][:0]
		for number, leg := range s.legs {
			if c.members.Has(int(leg.to)) && !c.members.Has(int(leg.from)) {
				entering = append(entering, int32(number))
			}
		}
		s.entering[k] = entering
	}
	g.d.Budget.Spend(2 * len(g.clusters) * len(s.legs))
}

// evaluate returns the smooth bound, negated and restrained, when the prices are shifted by some temperatures.
func (s *smoother) evaluate(g *Diagram, shift, gradient []float64) (value float64) {
	n, entering := g.d.N, s.entering[:len(g.clusters)]
	if g.d.Budget.Spend(3*len(s.core) + 4*len(s.legs) + 60*len(shift)); g.d.Budget.Exhausted() {
		return math.Inf(1)
	}
	factor := gradient
	for k, x := range shift {
		factor[k] = exp(x)
	}
	for number, leg := range s.legs {
		s.boost[number] = factor[leg.to]
	}
	for k, legs := range entering {
		for _, number := range legs {
			s.boost[number] *= factor[n+k]
		}
		g.d.Budget.Spend(2 * len(legs))
	}
	total := s.spread()
	if !(total > 1e-290 && total < 1e290) {
		return math.Inf(1)
	}
	for k, x := range shift {
		gradient[k] = float64(restraint*x) - 1
		value += float64(x * (float64(restraint/2*x) - 1))
	}
	gradient[0] = 0
	for number, leg := range s.legs {
		gradient[leg.to] += s.flow[number]
	}
	for k, legs := range entering {
		for _, number := range legs {
			gradient[n+k] += s.flow[number]
		}
	}
	return value + log(total)
}

// spread sums the weights of all paths, from the end backwards, then shares them out over the legs.
func (s *smoother) spread() (total float64) {
	// Starting small leaves room for the very many paths of a long route.
	const atEnd = 1e-100
	ahead, aft, boost, flow := s.ahead, s.aft, s.boost, s.flow
	clear(ahead)
	ahead[s.core[len(s.core)-1].to] = atEnd
	for k := len(s.core) - 1; k >= 0; k-- {
		arc := &s.core[k]
		ahead[arc.from] += float64(float64(arc.weight) * boost[arc.leg] * ahead[arc.to])
	}
	clear(aft)
	clear(flow)
	aft[0] = 1 / ahead[0]
	for k := range s.core {
		arc := &s.core[k]
		share := float64(aft[arc.from] * float64(arc.weight) * boost[arc.leg])
		aft[arc.to] += share
		flow[arc.leg] += float64(share * ahead[arc.to])
	}
	return ahead[0]
}

// sample appends a path of the core, drawn by its weight under the last prices tried.
func (s *smoother) sample(g *Diagram, path []int32) []int32 {
	path = append(path, 0)
	for state := int32(0); s.firstArc[state] >= 0 && len(path) < g.d.N; {
		k, left := int(s.firstArc[state]), float64(g.rng.Float64()*s.ahead[state])
		for ; k+1 < len(s.core) && s.core[k+1].from == state; k++ {
			arc := &s.core[k]
			if left -= float64(float64(arc.weight) * s.boost[arc.leg] * s.ahead[arc.to]); left < 0 {
				break
			}
		}
		path, state = append(path, s.legs[s.core[k].leg].to), s.core[k].to
	}
	g.d.Budget.Spend(25 * len(path))
	return path
}
