package fleet

import (
	"context"
	"math"
	"time"
)

// Temperatures, in mean legs of the first plan.
var (
	firstTemperature = 1.0
	warmTemperature  = 0.2 // after a feasible given plan, which more heat would only melt
	lastTemperature  = 0.01
)

// Shares of the budget.
var (
	squeezeShare   = 0.5  // at most this goes to finding room for unserved stops
	progressShare  = 0.01 // between two reports
	roundShare     = 0.01 // between two rounds of calls to the sequencer, at least
	sequencerShare = 0.05 // for those rounds together, at most
	callShare      = 0.002
	minProofShare  = 0.02 // held back for the last round
	maxProofShare  = 0.2
)

// batch is the number of steps between two looks at the clock.
const batch = 32

// planner shares the budget between the search and the sequencer.
type planner struct {
	*search
	oracle   *oracle // nil without a sequencer
	budget   budget
	progress func(Progress)
	warm     bool

	nextReport, nextRound float64
	reserve               time.Duration
}

func (p *planner) run(ctx context.Context) {
	ctx, cancel := p.budget.bound(ctx)
	defer cancel()
	if p.stops() > 0 {
		p.serveAll(ctx)
		p.cool(ctx)
	}
	p.reset(p.best)
	if p.oracle != nil {
		p.prove(ctx)
	}
	p.report(1)
}

// serveAll looks for room for the unserved stops, if the fleet is what keeps them out.
func (p *planner) serveAll(ctx context.Context) {
	for p.fleetIsShort() && p.pause(ctx) < squeezeShare {
		for range p.steps() {
			p.squeeze()
		}
	}
	p.reset(p.best)
}

func (p *planner) fleetIsShort() bool {
	for _, stop := range p.unserved {
		if p.obstacle(stop) == "" {
			return true
		}
	}
	return false
}

// cool anneals for the rest of the budget.
func (p *planner) cool(ctx context.Context) {
	meanLeg := float64(p.score.cost) / float64(max(1, p.stops()-len(p.unserved)+len(p.best)))
	first := firstTemperature
	if p.warm {
		first = warmTemperature
	}
	began := p.pause(ctx)
	for spent := began; spent < 1; spent = p.pause(ctx) {
		temperature := meanLeg * first * math.Pow(lastTemperature/first, (spent-began)/(1-began))
		for range p.steps() {
			p.anneal(temperature)
		}
	}
}

func (p *planner) steps() int64 {
	return min(batch, p.budget.iterations-p.stats.Iterations)
}

// pause does what is due between two batches of steps, and returns the share of the budget that is spent.
func (p *planner) pause(ctx context.Context) float64 {
	spent := p.budget.spent(p.stats.Iterations, p.reserve)
	if spent == 1 || ctx.Err() != nil {
		return 1
	}
	if spent >= p.nextReport {
		p.report(spent)
		p.nextReport = spent + progressShare
	}
	if p.oracle != nil && spent >= p.nextRound {
		p.nextRound = spent + p.consult(ctx)
	}
	return spent
}

// consult runs a round of calls, and returns the share of the budget to let pass before the next one.
func (p *planner) consult(ctx context.Context) float64 {
	began := time.Now()
	pace := pace{call: p.budget.part(callShare), last: began.Add(p.budget.part(roundShare))}
	p.reorder(ctx, p.oracle, pace)
	p.relocate(ctx, p.oracle, pace)
	wait := roundShare * math.Pow(2, float64(p.oracle.strikes))
	if p.budget.timed {
		took := time.Since(began)
		p.reserve = min(max(p.reserve, p.budget.part(minProofShare), 2*took), p.budget.part(maxProofShare))
		wait = max(wait, float64(took)/float64(p.budget.limit)/sequencerShare)
	}
	return wait
}

// prove has every route of the final plan proved, the easy ones first.
func (p *planner) prove(ctx context.Context) {
	left := p.budget.part(maxProofShare)
	if deadline, ok := ctx.Deadline(); ok {
		left = min(left, time.Until(deadline))
	}
	last := time.Now().Add(left * 3 / 4)
	for _, call := range []time.Duration{left / 32, left / 4} {
		p.reorder(ctx, p.oracle, pace{call: call, last: last})
	}
}

func (p *planner) report(spent float64) {
	if p.progress != nil {
		p.progress(Progress{spent, p.costUnit.real(p.bestScore.cost), len(p.best), p.bestScore.unserved})
	}
}
