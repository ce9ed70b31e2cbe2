package worker

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/routeseq/routeseq/adapter/internal/names"
	"github.com/routeseq/routeseq/adapter/internal/objects"
	"github.com/routeseq/routeseq/adapter/internal/streams"
)

// queue is the job queue as the broker has it, with an operator's settings if there are any.
type queue struct {
	consumer jetstream.Consumer
	results  jetstream.Stream
	ackWait  time.Duration
	// maxDeliveries is the last delivery on which a job is solved.
	maxDeliveries uint64
	// duplicates is how long the broker itself refuses a second copy of a result.
	duplicates time.Duration
	// reconnects is the connection's count at the time of binding.
	reconnects uint64
}

type queueState int32

const (
	queueUnbound queueState = iota
	queueBound
	queueAbsent // the broker has no JetStream
)

const codeMsgTooLarge jetstream.ErrorCode = 10054 // the library does not name it

// bindQueue finds or creates the queue. It returns nil, having logged why, if it cannot.
func (w *Worker) bindQueue() *queue {
	if !w.nc.IsConnected() {
		return nil
	}
	q, err := w.ensureQueue(w.intake)
	switch {
	case err == nil:
		if w.enter(queueBound) {
			w.log.Info("taking jobs", "subject", w.prefix.Job(">"), "stream", w.prefix.JobStream())
		}
	case lacksJetStream(err):
		if w.enter(queueAbsent) {
			w.log.Warn("the broker has no JetStream: serving direct requests only, without jobs or large bodies")
		}
	case w.intake.Err() == nil:
		w.enter(queueUnbound)
		w.log.Warn("cannot reach the job queue; trying again", "error", err)
	}
	return q
}

// enter reports whether state is a change.
func (w *Worker) enter(state queueState) bool {
	return queueState(w.queueState.Swap(int32(state))) != state
}

func lacksJetStream(err error) bool {
	return errors.Is(err, nats.ErrNoResponders) || errors.Is(err, jetstream.ErrJetStreamNotEnabled) ||
		errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount)
}

// ensureQueue creates the jobs' stream after the results', so that no job is accepted that has nowhere to go.
func (w *Worker) ensureQueue(ctx context.Context) (*queue, error) {
	q := &queue{maxDeliveries: uint64(w.opts.Queue.MaxDeliveries), reconnects: w.nc.Stats().Reconnects}
	var err error
	if q.results, err = w.ensureResults(ctx); err != nil {
		return nil, err
	}
	jobs, err := w.ensureJobs(ctx)
	if err != nil {
		return nil, err
	}
	if q.consumer, err = w.ensureConsumer(ctx, jobs); err != nil {
		return nil, fmt.Errorf("consumer %s: %w", names.Workers, err)
	}
	// The age only sweeps up after callers that died before deleting their objects.
	bucket := jetstream.ObjectStoreConfig{Bucket: w.prefix.DirectBucket(), TTL: time.Hour, Replicas: w.opts.Queue.Replicas}
	if err := objects.EnsureBucket(ctx, w.js, bucket); err != nil && ctx.Err() == nil {
		w.log.Warn("large direct requests may fail", "error", err)
	}
	settings := q.consumer.CachedInfo().Config
	q.ackWait, q.duplicates = settings.AckWait, q.results.CachedInfo().Config.Duplicates
	if settings.MaxDeliver > 1 {
		// Past an operator's limit a job would never be seen again, so its last delivery stores the error.
		q.maxDeliveries = min(q.maxDeliveries, uint64(settings.MaxDeliver-1))
	}
	return q, nil
}

func (w *Worker) ensureResults(ctx context.Context) (jetstream.Stream, error) {
	return w.ensureStream(ctx, jetstream.StreamConfig{
		Name:     w.prefix.ResultStream(),
		Subjects: []string{w.prefix.Result(">")},
		MaxAge:   w.opts.Queue.ResultsMaxAge,
		Discard:  jetstream.DiscardNew,
		// A direct get names its subject in the request's own, where permissions can see it.
		AllowDirect: true,
	})
}

func (w *Worker) ensureJobs(ctx context.Context) (jetstream.Stream, error) {
	return w.ensureStream(ctx, jetstream.StreamConfig{
		Name:      w.prefix.JobStream(),
		Subjects:  []string{w.prefix.Job(">")},
		Retention: jetstream.WorkQueuePolicy,
		// Any other policy, or an age, would delete accepted jobs.
		Discard:  jetstream.DiscardNew,
		MaxMsgs:  w.opts.Queue.MaxJobs,
		MaxBytes: w.opts.Queue.MaxBytes,
	})
}

func (w *Worker) ensureStream(ctx context.Context, config jetstream.StreamConfig) (jetstream.Stream, error) {
	config.Replicas = w.opts.Queue.Replicas
	return streams.Ensure(ctx, w.js, config, w.log)
}

func (w *Worker) ensureConsumer(ctx context.Context, jobs jetstream.Stream) (jetstream.Consumer, error) {
	consumer, err := jobs.Consumer(ctx, names.Workers)
	if errors.Is(err, jetstream.ErrConsumerNotFound) {
		consumer, err = jobs.CreateConsumer(ctx, jetstream.ConsumerConfig{
			Durable:   names.Workers,
			AckPolicy: jetstream.AckExplicitPolicy,
			AckWait:   w.opts.Queue.AckWait,
			// Workers count deliveries themselves, to store an error at the end.
			MaxDeliver: -1,
			// These two are shared by all workers, whose slots are the real bound.
			MaxAckPending: -1,
			MaxWaiting:    100_000,
		})
	}
	if errors.Is(err, jetstream.ErrConsumerExists) {
		return jobs.Consumer(ctx, names.Workers)
	}
	return consumer, err
}
