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
	gap         int64
	restraint   float64
	moved       []int64
	floor       int64
	retreats    int
	heat, depth float64
}

// atEnd is the weight of the end. Starting small leaves room for the very many paths of a long route.
const atEnd = 1e-100

type coreArc struct {
	from, to, leg int32
	weight        float32
}

type coreLeg struct{ from, to int32 }

var (
	// coreDepth is how many temperatures above the cheapest path the core reaches.
	coreDepth = Tune("DEPTH", 16)
	// restraint keeps the prices near those for which the core was chosen.
	restraint0   = Tune("EPS", 0.01)
	floorSlack   = Tune("FS", 0)
	theta        = Tune("THETA", 0.4)
	innerSteps   = Tune("INNER", 25)
	useClusters  = Tune("CUTS", 1)
	maxGuessPart = Tune("GUESS", 0.15)
)

// Aim tells the diagram the cost that its bound is meant to reach, which sets how finely it weighs paths.
func (g *Diagram) Aim(cost int64) {
	g.smoother.gap = g.scale.Up(cost)
}

var corePart, maxDepth, rounds = Tune("PART", 0.08), Tune("MAXD", 60), Tune("ROUNDS", 1)
var thetaMin, cool = Tune("TMIN", 0.4), Tune("COOL", 0.5)

// Cool lowers the temperature, and reports whether it could.
func (g *Diagram) Cool() bool {
	s := &g.smoother
	if s.heat <= thetaMin {
		return false
	}
	s.heat = max(s.heat*cool, thetaMin)
	return true
}

func (g *Diagram) Reheat() { g.smoother.heat = theta }

func (s *smoother) reset() {
	s.heat, s.depth = theta, coreDepth
	s.core, s.moved, s.restraint = s.core[:0], s.moved[:0], restraint0
}

func (s *smoother) movePrices(g *Diagram) {
	n := g.d.N
	gap := max(min(s.gap-g.best, int64(float64(g.best)*maxGuessPart)), g.best>>10, 1<<10)
	s.temperature = s.heat * float64(gap) / float64(n)
	if !s.chooseCore(g) {
		return
	}
	g.dropIdleClusters()
	s.moved, s.retreats = s.moved[:0], 0
	var shift []float64
	for round := range int(rounds) {
		s.listEntering(g)
		var lowest []float64
		previous := slices.Clone(shift)
		shift, lowest = s.descent.reset(n + len(g.clusters))
		copy(shift, previous)
		for k, c := range g.clusters {
			lowest[n+k] = -float64(c.price) / s.temperature
		}
		before, _ := s.descent.minimise(int(innerSteps), func(shift, gradient []float64) float64 { return s.evaluate(g, shift, gradient) })
		if math.IsInf(before, 1) {
			s.core = s.core[:0]
			return
		}
		if round == 0 {
			s.floor = g.toGo[0] + g.constant - int64((before-log(atEnd)+floorSlack)*s.temperature)
		}
		known := len(g.clusters)
		if useClusters > 0 {
			s.findClusters(g)
		}
		if len(g.clusters) == known {
			break
		}
	}
	for k, x := range shift {
		step := int64(x * s.temperature)
		if k >= n && g.clusters[k-n].price+step < 2 {
			step = -g.clusters[k-n].price
		}
		s.moved = append(s.moved, step)
	}
	g.shift(s.moved, 1)
}

// retreat takes back most of the last move if it has left the bound below what the smooth one was before it.
// Paths outside the core then profit from the new prices, and the next core will hold them.
func (s *smoother) retreat(g *Diagram) bool {
	if len(s.moved) == 0 || s.retreats == 4 || g.toGo[0]+g.constant >= s.floor {
		if s.retreats == 0 && len(s.moved) > 0 {
			s.restraint = max(s.restraint/2, restraint0)
		}
		s.moved = s.moved[:0]
		return false
	}
	if Debug {
		println("      retreat", (g.toGo[0]+g.constant)>>g.scale, s.floor>>g.scale, s.restraint)
	}
	for k := range s.moved {
		s.moved[k] /= 2
	}
	s.retreats++
	s.restraint = min(s.restraint*2, 4)
	g.shift(s.moved, -1)
	return true
}

// chooseCore collects the arcs on paths near the cheapest. An arc's weight falls with what it adds to the way to the end.
func (s *smoother) chooseCore(g *Diagram) bool {
	n := g.d.N
	s.core, s.legs, s.firstArc = s.core[:0], s.legs[:0], append(s.firstArc[:0], 0)
	s.coreState, s.coreLeg = resized(s.coreState, len(g.node)), resized(s.coreLeg, n*n)
	clear(s.coreState)
	clear(s.coreLeg)
	g.soFar = resized(g.soFar, len(g.node))
	g.soFar[0] = 0
	most, steps := g.toGo[0]+int64(s.depth*s.temperature), decaySteps/s.temperature
	for state, node := range g.node {
		from, here := s.coreState[state], g.soFar[state]
		if from == 0 && state > 0 {
			continue
		}
		if g.d.Budget.Spend(10 + len(g.Arcs(int32(state)))); g.d.Budget.Exhausted() {
			return false
		}
		s.firstArc[from], s.core = int32(len(s.core)), roomFor(s.core, n)
		legs, legNumbers := g.legs[int(node)*n:][:n], s.coreLeg[int(node)*n:][:n]
		for _, arc := range g.Arcs(int32(state)) {
			onward := legs[arc.Node] + g.toGo[arc.To]
			if here+onward > most {
				continue
			}
			if s.coreState[arc.To] == 0 {
				s.coreState[arc.To], s.firstArc = int32(len(s.firstArc)), append(s.firstArc, -1)
				g.soFar[arc.To] = inf
			}
			g.soFar[arc.To] = min(g.soFar[arc.To], here+legs[arc.Node])
			if legNumbers[arc.Node] == 0 {
				s.legs = append(s.legs, coreLeg{node, arc.Node})
				legNumbers[arc.Node] = int32(len(s.legs))
			}
			weight := decay[min(int(float64(onward-g.toGo[state])*steps), len(decay)-1)]
			s.core = append(s.core, coreArc{from, s.coreState[arc.To], legNumbers[arc.Node] - 1, weight})
		}
	}
	g.d.Budget.Spend(10*len(s.core) + n*n/8 + len(g.node))
	if part := float64(len(s.core)) / float64(len(g.arcs)); part < corePart/1.5 {
		s.depth = min(s.depth*1.3, maxDepth)
	} else if part > corePart*1.5 {
		s.depth = max(s.depth/1.2, coreDepth)
	}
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
		gradient[k] = float64(s.restraint*x) - 1
		value += float64(x * (float64(s.restraint/2*x) - 1))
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
	for state := int32(0); int(path[len(path)-1]) != g.d.N-1; {
		k, left := int(s.firstArc[state]), float64(g.rng.Float64()*s.ahead[state])
		for ; k+1 < len(s.core) && s.core[k+1].from == state; k++ {
			arc := &s.core[k]
			if left -= float64(float64(arc.weight) * s.boost[arc.leg] * s.ahead[arc.to]); left < 0 {
				break
			}
		}
		path, state = append(path, s.legs[s.core[k].leg].to), s.core[k].to
	}
	g.d.Budget.Spend(25 * g.d.N)
	return path
}
