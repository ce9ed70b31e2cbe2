//go:build unix

package systemtest

import (
	"context"
	"crypto/rand"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"github.com/routeseq/routeseq/adapter/internal/natstest"
	"github.com/routeseq/routeseq/adapter/internal/pause"
	"github.com/routeseq/routeseq/adapter/wire"
	"github.com/routeseq/routeseq/vrp"
)

// slowRequest takes its whole time limit: plain depth-first search cannot prove 40 stops.
func slowRequest(seed int, limit time.Duration) *vrp.Request {
	req := natstest.Request(seed, 40)
	req.Options = vrp.Options{
		TimeLimitMS: new(float64(limit.Milliseconds())), Model: "base", Search: "path", WeightedCircuit: new(false),
	}
	return req
}

func encode(t *testing.T, encoding wire.Encoding, req *vrp.Request) []byte {
	t.Helper()
	body, err := wire.EncodeRequest(encoding, req)
	require.NoError(t, err)
	return body
}

func decode(t *testing.T, body []byte) *vrp.Response {
	t.Helper()
	resp, err := wire.DecodeResponse(body)
	require.NoError(t, err)
	return resp
}

// checkAnswer walks the route of a request from natstest, and if the request has no clock, compares it with a solve here.
func checkAnswer(t *testing.T, req *vrp.Request, resp *vrp.Response) {
	t.Helper()
	require.Equal(t, req.ID, resp.ID)
	require.NotNil(t, resp.Cost, "%s: %v", resp.Status, resp.Error)
	unvisited := map[string]int{}
	for _, stop := range req.Stops {
		unvisited[stop.ID] = stop.Location
	}
	legs := req.Durations
	if req.Distances != nil {
		legs = req.Distances
	}
	at, cost := 0, 0.0
	for _, id := range resp.Sequence {
		next, found := unvisited[id]
		require.True(t, found, id)
		delete(unvisited, id)
		at, cost = next, cost+legs[at][next]
	}
	require.Empty(t, unvisited)
	require.Equal(t, cost+legs[at][0], *resp.Cost)
	if req.Options.TimeLimitMS == nil {
		want, err := vrp.Solver{}.Sequence(t.Context(), req)
		require.NoError(t, err)
		require.Equal(t, want.Sequence, resp.Sequence)
	}
}

// ledger publishes jobs as a planner in any language would, and remembers those that the queue accepted.
type ledger struct {
	t  *testing.T
	js jetstream.JetStream

	mu       sync.Mutex
	accepted map[uint64]*vrp.Request
}

func newLedger(t *testing.T, url string, options ...nats.Option) *ledger {
	t.Helper()
	js, err := jetstream.New(natstest.Connect(t, url, options...), jetstream.WithDefaultTimeout(2*time.Second))
	require.NoError(t, err)
	return &ledger{t: t, js: js, accepted: map[uint64]*vrp.Request{}}
}

// publish retries until the job is accepted. Keys are reused and encodings alternate.
func (l *ledger) publish(ctx context.Context, req *vrp.Request) error {
	seed, _ := strconv.Atoi(req.ID)
	body, err := wire.EncodeRequest(wire.Encoding(seed%2), req)
	if err != nil {
		return err
	}
	subject, id := "routeseq.jobs.north."+strconv.Itoa(seed%7), rand.Text()
	for backoff := new(pause.Backoff); ; {
		ack, err := l.js.Publish(ctx, subject, body, jetstream.WithMsgID(id))
		if err == nil {
			l.mu.Lock()
			defer l.mu.Unlock()
			assert.Nil(l.t, l.accepted[ack.Sequence], "the queue gave out a sequence number twice")
			l.accepted[ack.Sequence] = req
			return nil
		}
		if !backoff.Wait(ctx) {
			return err
		}
	}
}

// publishRange starts publishing the jobs with these seeds, one in 50 of them slow, and returns a way to wait for that.
func (l *ledger) publishRange(from, to int) (wait func()) {
	const publishers = 8
	var group errgroup.Group
	ctx := natstest.Context(l.t)
	for first := from; first < from+publishers; first++ {
		group.Go(func() error {
			for seed := first; seed < to; seed += publishers {
				req := natstest.Request(seed, 4)
				if seed%50 == 0 {
					req = slowRequest(seed, 300*time.Millisecond)
				}
				if err := l.publish(ctx, req); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return func() { require.NoError(l.t, group.Wait()) }
}

// awaitStream waits until a stream answers and its state is as wanted.
func (l *ledger) awaitStream(name string, wanted func(jetstream.StreamState) bool) (stream jetstream.Stream) {
	natstest.Eventually(l.t, name+" is as wanted", func() bool {
		time.Sleep(20 * time.Millisecond)
		var err error
		stream, err = l.js.Stream(l.t.Context(), name)
		return err == nil && wanted(stream.CachedInfo().State)
	})
	return stream
}

func (l *ledger) awaitResults(count int) jetstream.Stream {
	return l.awaitStream("ROUTESEQ_RESULTS", func(state jetstream.StreamState) bool { return state.Msgs >= uint64(count) })
}

// results waits until the queue is worked off, and returns the results by job. It fails on a second result for any job.
func (l *ledger) results() map[uint64]*vrp.Response {
	// The consumer is asked and not the stream, where a killed nats-server 2.9 leaves acknowledged jobs.
	natstest.Eventually(l.t, "every job is acknowledged", func() bool {
		time.Sleep(20 * time.Millisecond)
		workers, err := l.js.Consumer(l.t.Context(), "ROUTESEQ_JOBS", "workers")
		return err == nil && workers.CachedInfo().NumPending == 0 && workers.CachedInfo().NumAckPending == 0
	})
	stream := l.awaitResults(len(l.accepted))
	results := map[uint64]*vrp.Response{}
	for seq := uint64(1); seq <= stream.CachedInfo().State.LastSeq; seq++ {
		var stored *jetstream.RawStreamMsg
		natstest.Eventually(l.t, "a replica has the result", func() bool {
			stored, _ = stream.GetMsg(l.t.Context(), seq)
			return stored != nil
		})
		job, err := strconv.ParseUint(stored.Header.Get("Routeseq-Job"), 10, 64)
		require.NoError(l.t, err)
		require.Nil(l.t, results[job], "job %d has two results", job)
		results[job] = decode(l.t, stored.Data)
	}
	return results
}

// audit checks that each of so many accepted jobs has exactly one stored, correct result.
func (l *ledger) audit(jobs int) map[uint64]*vrp.Response {
	results := l.results()
	require.Len(l.t, l.accepted, jobs)
	for job, req := range l.accepted {
		require.NotNil(l.t, results[job], "job %d has no result", job)
		checkAnswer(l.t, req, results[job])
	}
	return results
}
