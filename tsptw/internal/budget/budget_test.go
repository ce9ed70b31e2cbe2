package budget

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

// checksPassed spends uneven work between checks, and cancels on the way.
func checksPassed(b *Budget, cancel func()) (passed int) {
	for ; passed < 100_000 && !b.Exhausted(); passed++ {
		if b.Spend(passed % 3 * 50); passed == 1000 {
			cancel()
		}
	}
	b.Spend(123) // work after the stop does not count
	return passed
}

func TestTheWorkReportedReproducesTheStop(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancelled := New(ctx, time.Time{}, 0)
	passed := checksPassed(cancelled, cancel)
	assert.Equal(t, Cancel, cancelled.StoppedBy())

	again := New(context.Background(), time.Time{}, cancelled.Work())
	assert.Equal(t, passed, checksPassed(again, func() {}))
	assert.Equal(t, cancelled.Work(), again.Work())
	assert.Equal(t, Work, again.StoppedBy())
}

func TestAFinishedSolveFitsItsOwnWork(t *testing.T) {
	first := Unlimited()
	first.Exhausted()
	again := New(context.Background(), time.Time{}, first.Work())
	assert.False(t, again.Exhausted())
	assert.Equal(t, Proof, again.StoppedBy())
}

func TestEitherDeadlineStopsByTime(t *testing.T) {
	past := time.Now().Add(-time.Second)
	ctx, cancel := context.WithDeadline(context.Background(), past)
	defer cancel()
	for _, b := range []*Budget{New(ctx, time.Time{}, 0), New(context.Background(), past, 0)} {
		assert.True(t, b.Exhausted())
		assert.Equal(t, Time, b.StoppedBy())
		assert.Positive(t, b.Work())
	}
}
