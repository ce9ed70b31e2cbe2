// Package worker serves a vrp.Sequencer over NATS: direct requests in a queue group,
// and durable jobs from a JetStream work queue. Add workers to add capacity.
package worker

import (
	"context"
	"fmt"
	"log/slog"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/nats-io/nats.go/micro"

	"github.com/routeseq/routeseq/adapter/internal/names"
	"github.com/routeseq/routeseq/adapter/internal/pause"
	"github.com/routeseq/routeseq/vrp"
)

const (
	// brokerTimeout bounds one call to the broker.
	brokerTimeout = 5 * time.Second
	// lastWords is how long after the grace period answers may take to reach the broker.
	lastWords = 3 * time.Second
	// ballastBytes makes the garbage collector run about a sixth as often while the heap is tiny.
	ballastBytes = 16 << 20
)

// Worker is a running subscriber.
type Worker struct {
	nc        *nats.Conn
	js        jetstream.JetStream
	sequencer vrp.Sequencer
	opts      Options
	prefix    names.Prefix
	log       *slog.Logger
	metrics   *metrics
	slots     *slots
	// ballast is never touched. Without it, collections are a quarter of a small request's round trip.
	ballast []byte

	direct    *nats.Subscription
	discovery micro.Service
	// admitted counts the direct requests that are waiting or running.
	admitted atomic.Int64
	// standby hands a direct request to an idle goroutine.
	standby chan func()
	// queueState holds a queueState.
	queueState atomic.Int32

	// Stop ends these in turn: taking new work, solving, and trying to deliver answers.
	intake, solving, delivering phase
	tasks                       sync.WaitGroup
	stopOnce                    sync.Once
}

// phase is a part of the worker's life, as a context that ends with it.
type phase struct {
	context.Context
	end context.CancelFunc
}

func newPhase() phase {
	ctx, end := context.WithCancel(context.Background())
	return phase{ctx, end}
}

// Start serves sequencer on nc until Stop. It creates the streams that are missing.
// While the broker is away or has no JetStream, the worker logs that and keeps trying.
//
// The connection stays the caller's, and should reconnect for ever: see nats.MaxReconnects.
func Start(nc *nats.Conn, sequencer vrp.Sequencer, opts Options) (*Worker, error) {
	w, err := newWorker(nc, sequencer, opts)
	if err != nil {
		return nil, fmt.Errorf("worker: %w", err)
	}
	// The queue comes first, so that a planner who gets a direct answer can also publish jobs.
	bound := w.bindQueue()
	if err := w.subscribe(); err != nil {
		w.Stop()
		return nil, fmt.Errorf("worker: %w", err)
	}
	w.tasks.Go(func() { w.serveQueue(bound) })
	for range w.opts.Slots {
		w.tasks.Go(w.standBy)
	}
	return w, nil
}

func newWorker(nc *nats.Conn, sequencer vrp.Sequencer, opts Options) (*Worker, error) {
	opts, err := opts.withDefaults()
	if err != nil {
		return nil, err
	}
	w := &Worker{nc: nc, sequencer: sequencer, opts: opts, log: opts.Logger, slots: newSlots(opts.Slots), standby: make(chan func())}
	if w.prefix, err = names.NewPrefix(opts.Prefix); err != nil {
		return nil, err
	}
	if w.js, err = jetstream.New(nc, jetstream.WithDefaultTimeout(brokerTimeout)); err != nil {
		return nil, err
	}
	if w.metrics, err = newMetrics(opts.Metrics, w.slots); err != nil {
		return nil, err
	}
	w.ballast = make([]byte, ballastBytes)
	w.intake, w.solving, w.delivering = newPhase(), newPhase(), newPhase()
	return w, nil
}

func (w *Worker) subscribe() (err error) {
	if w.direct, err = w.nc.QueueSubscribe(w.prefix.Solve(), names.Workers, w.admit); err != nil {
		return err
	}
	// The subscription counts as a task until its last callback has returned.
	w.tasks.Add(1)
	w.direct.SetClosedHandler(func(string) { w.tasks.Done() })

	// micro serves only discovery, since it would run one solve at a time.
	w.discovery, err = micro.AddService(w.nc, micro.Config{
		Name:        string(w.prefix),
		Version:     names.Format + ".0.0",
		Description: "Orders one vehicle's stops within time windows",
		Metadata: map[string]string{
			"build": vrp.Version(),
			"slots": strconv.Itoa(w.opts.Slots),
			"solve": w.prefix.Solve(),
			"jobs":  w.prefix.Job(">"),
		},
	})
	w.flush()
	return err
}

// Ready reports whether the worker is connected and takes work: direct requests,
// and jobs too unless the broker has no JetStream.
func (w *Worker) Ready() bool {
	return w.intake.Err() == nil && w.nc.IsConnected() && queueState(w.queueState.Load()) != queueUnbound
}

// Stop takes no more work and lets what was taken finish. When the grace period ends
// it answers direct requests with the best route so far, and hands jobs back to the queue.
func (w *Worker) Stop() {
	w.stopOnce.Do(func() {
		w.intake.end()
		w.unsubscribe()
		finished := make(chan struct{})
		go func() {
			w.tasks.Wait()
			close(finished)
		}()
		if !closesWithin(finished, w.opts.Grace) {
			w.log.Warn("the grace period is over: cutting solves short and handing jobs back")
		}
		w.solving.end()
		if !closesWithin(finished, lastWords) {
			w.log.Warn("stopping with answers undelivered; their jobs return to the queue")
		}
		w.delivering.end()
		w.flush()
	})
}

// unsubscribe ignores errors: they mean that the connection is closed, and the subscriptions with it.
func (w *Worker) unsubscribe() {
	if w.discovery != nil {
		_ = w.discovery.Stop()
	}
	if w.nc.IsConnected() {
		_ = w.direct.Drain()
	} else {
		_ = w.direct.Unsubscribe()
	}
}

// awaitBroker pauses after a failure, and then for as long as the broker is away. It reports false if ctx ends first.
func (w *Worker) awaitBroker(ctx context.Context, backoff *pause.Backoff) bool {
	alive := backoff.Wait(ctx)
	for alive && !w.nc.IsConnected() {
		alive = pause.For(ctx, 20*time.Millisecond)
	}
	return alive
}

// flush waits until the broker has seen what was sent, if there is a broker to wait for.
func (w *Worker) flush() {
	if !w.nc.IsConnected() {
		return
	}
	if err := w.nc.FlushTimeout(lastWords); err != nil {
		w.log.Warn("the broker does not answer", "error", err)
	}
}

func closesWithin(done <-chan struct{}, d time.Duration) bool {
	select {
	case <-done:
		return true
	case <-time.After(d):
		return false
	}
}
