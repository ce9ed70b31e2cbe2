package fleet

import (
	"context"
	"math"
	"time"
)

// The sequencer's shares of the budget.
const (
	sequencerShare  = 0.05  // for all rounds of calls during the search, at most
	roundShare      = 0.01  // for one round at most, and between two at least
	callShare       = 0.002 // for one call in a round
	graceShare      = 0.05  // how late an answer may come
	givenProofShare = 0.1   // for proving a feasible given plan, at most
	minProofShare   = 0.02  // held back for the final proofs
	maxProofShare   = 0.1
)

// Below these, a busy machine alone would make calls fail.
const (
	minCall  = 5 * time.Millisecond
	minGrace = 100 * time.Millisecond
)

// An untimed search gives calls a work limit, and uses the clock only to escape a sequencer that hangs.
const (
	patience        = 10 * time.Second
	minCountedProof = 200 * time.Millisecond
)

func (p *planner) pace(call time.Duration, last time.Time) pace {
	if !p.budget.timed {
		return pace{call: max(minCall, call), grace: patience + call, counted: true, last: time.Now().Add(patience + p.budget.limit)}
	}
	return pace{call: max(minCall, call), grace: max(minGrace, p.budget.part(graceShare)), last: last}
}

// round has the sequencer reorder the routes and settle some insertions, starting no call after the given time.
func (p *planner) round(ctx context.Context, last time.Time) {
	pace := p.pace(p.budget.part(callShare), last)
	p.reorder(ctx, p.oracle, pace)
	if p.oracle.strikes == 0 {
		p.relocate(ctx, p.oracle, pace)
	}
}

// consult runs a round during the search, and returns the share of the budget to let pass before the next one.
func (p *planner) consult(ctx context.Context) float64 {
	began, calls, work := time.Now(), p.stats.Calls, p.oracle.work
	p.round(ctx, began.Add(p.budget.part(roundShare)))
	took := time.Since(began)
	if !p.budget.timed {
		took = time.Duration(p.oracle.work-work) * workTime
	} else if p.oracle.strikes == 0 {
		proofs := took * time.Duration(len(p.best)) / time.Duration(max(1, p.stats.Calls-calls))
		p.reserve = min(max(p.reserve, 2*proofs, p.budget.part(minProofShare)), p.budget.part(maxProofShare))
	}
	backOff := math.Ldexp(roundShare, p.oracle.strikes) // a failing sequencer is tried ever more rarely
	return max(backOff, float64(took)/float64(p.budget.limit)/sequencerShare)
}

// finish gives the final plan a last round and its proofs, in the time that is left.
func (p *planner) finish(ctx context.Context) {
	end := p.budget.began.Add(p.budget.limit)
	p.round(ctx, time.Now().Add(time.Until(end)/8))
	p.prove(ctx, end)
}

// prove shares the time among the routes that have no proof, then again what the easy ones left over.
func (p *planner) prove(ctx context.Context, end time.Time) {
	if !p.budget.timed {
		call := p.budget.part(maxProofShare) / time.Duration(max(1, len(p.best)))
		p.reorder(ctx, p.oracle, p.pace(max(minCountedProof, call), end))
		return
	}
	for range 3 {
		open := 0
		for _, r := range p.routes {
			if r.size() > 0 && !p.oracle.proves(r.appendStops(nil), r.cost) {
				open++
			}
		}
		left := time.Until(end)
		if open == 0 || left <= 0 {
			return
		}
		waves := (open + p.oracle.concurrency - 1) / p.oracle.concurrency
		call := left * 4 / 5 / time.Duration(waves)
		if p.reorder(ctx, p.oracle, p.pace(call, end.Add(-call))); p.oracle.strikes > 0 {
			return
		}
	}
}
