package batch

import (
	"context"
	"errors"
	"iter"
	"strconv"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/routeseq/routeseq/adapter/format"
	"github.com/routeseq/routeseq/vrp"
)

// solveFunc answers with the request's id once it returns without an error.
type solveFunc func(ctx context.Context, number int) error

func (f solveFunc) Sequence(ctx context.Context, req *vrp.Request) (*vrp.Response, error) {
	number, _ := strconv.Atoi(req.ID)
	return &vrp.Response{ID: req.ID}, f(ctx, number)
}

func numbered(count int, body []byte, read *atomic.Int64) iter.Seq[format.Entry] {
	return func(yield func(format.Entry) bool) {
		for i := range count {
			read.Add(1)
			if !yield(format.Entry{Request: &vrp.Request{ID: strconv.Itoa(i)}, Body: body, Place: "line " + strconv.Itoa(i)}) {
				return
			}
		}
	}
}

// run returns how many results were emitted, and checks their order.
func run(ctx context.Context, t *testing.T, entries iter.Seq[format.Entry], solve solveFunc) (emitted int, err error) {
	runner := Runner{Sequencer: solve, Concurrency: 3, Prepare: func(*vrp.Request) {}, Idle: func() error { return nil }}
	runner.Emit = func(r Result) error {
		assert.Equal(t, strconv.Itoa(emitted), r.Response.ID)
		emitted++
		return nil
	}
	err = runner.Run(ctx, entries)
	return emitted, err
}

// The clock in these tests is synctest's, so a sleep takes no time and its length is exact.

func TestASlowRequestKeepsItsPlaceAndIdlesNoSlot(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		began := time.Now()
		emitted, err := run(t.Context(), t, numbered(21, nil, new(atomic.Int64)), func(_ context.Context, number int) error {
			time.Sleep(time.Second)
			if number == 0 {
				time.Sleep(8 * time.Second)
			}
			return nil
		})
		require.NoError(t, err)
		assert.Equal(t, 21, emitted)
		assert.Equal(t, 10*time.Second, time.Since(began), "29 seconds of work on three slots")
	})
}

func TestReadingStaysABoundedWayAhead(t *testing.T) {
	for size, ahead := range map[int]int64{0: aheadRequests, 4 << 20: aheadBytes / (4 << 20)} {
		synctest.Test(t, func(t *testing.T) {
			var read atomic.Int64
			emitted, err := run(t.Context(), t, numbered(aheadRequests+100, make([]byte, size), &read), func(_ context.Context, number int) error {
				if number == 0 {
					time.Sleep(time.Hour)
					assert.InDelta(t, ahead, read.Load(), 2)
				}
				return nil
			})
			require.NoError(t, err)
			assert.Equal(t, aheadRequests+100, emitted)
		})
	}
}

func TestAnInterruptionEmitsWhatWasStarted(t *testing.T) {
	for count, want := range map[int]error{3: nil, 4: ErrInterrupted} {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), time.Second)
			defer cancel()
			emitted, err := run(ctx, t, numbered(count, nil, new(atomic.Int64)), func(ctx context.Context, _ int) error {
				<-ctx.Done()
				return nil
			})
			assert.Equal(t, want, err)
			assert.Equal(t, 3, emitted)
		})
	}
}

func TestASequencersErrorEndsTheRunAndTheOtherSolves(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		emitted, err := run(t.Context(), t, numbered(100, nil, new(atomic.Int64)), func(ctx context.Context, number int) error {
			if number == 2 {
				return errors.New("no broker")
			} else if number > 2 {
				<-ctx.Done()
			}
			return nil
		})
		require.EqualError(t, err, "line 2: no broker")
		assert.Equal(t, 2, emitted)
	})
}
