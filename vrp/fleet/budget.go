package fleet

import (
	"context"
	"math"
	"time"
)

const (
	defaultTimeLimit = 10 * time.Second
	// stepsPerPair times the square of the number of stops is more steps than a problem can use.
	stepsPerPair = 1000
)

// Without a time limit the clock must not steer, so time is reckoned from counts at these rough rates.
const (
	stepTime = 10 * time.Microsecond
	workTime = 4 * time.Nanosecond // a unit of the sequencer's counted work
)

// budget is the time and the steps that a search may take.
type budget struct {
	began      time.Time
	limit      time.Duration // unless timed, what the iterations take at stepTime
	timed      bool
	iterations int64
}

func newBudget(ctx context.Context, o Options, stops int) budget {
	b := budget{began: time.Now(), limit: o.TimeLimit, timed: o.TimeLimit > 0, iterations: o.Iterations}
	if o.Iterations == 0 {
		b.iterations = stepsPerPair * int64(stops) * int64(stops)
		if !b.timed {
			b.limit, b.timed = defaultTimeLimit, true
		}
	}
	if deadline, ok := ctx.Deadline(); ok && (!b.timed || deadline.Sub(b.began) < b.limit) {
		b.limit, b.timed = deadline.Sub(b.began), true
	}
	if !b.timed {
		b.limit = time.Duration(min(b.iterations, math.MaxInt32)) * stepTime
	}
	return b
}

// spent returns the share of the budget that is gone, from 0 to 1, with some time held in reserve.
func (b *budget) spent(iterations int64, reserve time.Duration) float64 {
	if iterations >= b.iterations {
		return 1
	}
	share := float64(iterations) / float64(b.iterations)
	if !b.timed {
		return share
	}
	elapsed := time.Since(b.began) + reserve
	if elapsed >= b.limit {
		return 1
	}
	return max(share, float64(elapsed)/float64(b.limit))
}

// part returns a share of the limit.
func (b *budget) part(share float64) time.Duration {
	return time.Duration(share * float64(b.limit))
}

// bound ends the context with the time limit.
func (b *budget) bound(ctx context.Context) (context.Context, context.CancelFunc) {
	if !b.timed {
		return context.WithCancel(ctx)
	}
	return context.WithDeadline(ctx, b.began.Add(b.limit))
}
