package worker

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/routeseq/routeseq/adapter/internal/objects"
	"github.com/routeseq/routeseq/adapter/internal/pause"
	"github.com/routeseq/routeseq/vrp"
)

// delivery is one job in this worker's hands.
type delivery struct {
	*exchange
	queue *queue
	msg   jetstream.Msg
	meta  *jetstream.MsgMetadata
	key   string
	// unansweredAt is when the job was last known to have no result.
	unansweredAt time.Time
}

// serveJob stores exactly one result for a job and then acknowledges it, or else hands it back.
func (w *Worker) serveJob(q *queue, msg jetstream.Msg, held slot, doubted bool) {
	release := sync.OnceFunc(func() { w.slots.release(held) })
	defer release()
	meta, err := msg.Metadata()
	if err != nil {
		w.log.Error("a job came without its sequence number", "error", err)
		return
	}
	key := w.prefix.Key(msg.Subject())
	d := &delivery{queue: q, msg: msg, meta: meta, key: key, unansweredAt: time.Now(),
		exchange: newExchange(job, msg.Headers(), msg.Data(), w.prefix.JobBucket(key))}

	stopKeepingAlive := keepAlive(msg, q.ackWait/4)
	err = w.settle(d, release, doubted)
	stopKeepingAlive()
	release()
	if err != nil {
		w.handBack(d, err)
		return
	}
	w.acknowledge(d)
}

// settle returns nil once the job has a stored result, from this delivery or an earlier one.
func (w *Worker) settle(d *delivery, release func(), doubted bool) error {
	redelivered := d.meta.NumDelivered > 1
	if redelivered {
		w.metrics.redeliveries.Inc()
	}
	if redelivered || doubted && time.Since(d.meta.Timestamp) > d.queue.duplicates/2 {
		if stored, err := w.awaitLookup(d); stored || err != nil {
			return err
		}
	}
	if err := w.solveJob(d); err != nil {
		return err
	}
	release()
	return w.store(d)
}

func (w *Worker) solveJob(d *delivery) error {
	if d.exhausted() {
		// The body stays unread, since reading it may be what kills workers.
		w.log.Error("giving up on a job", "job", d.meta.Sequence.Stream, "key", d.key, "deliveries", d.meta.NumDelivered)
		d.fail(vrp.CodeInternal, fmt.Sprintf("the job was started %d times and never finished", d.meta.NumDelivered-1))
		return nil
	}
	w.metrics.waitSeconds.WithLabelValues(job.String()).Observe(max(time.Since(d.meta.Timestamp), 0).Seconds())
	if err := w.fetch(d.exchange); err != nil {
		return fmt.Errorf("reading its object: %w", err)
	}
	w.answer(d.exchange)
	// A solve that the shutdown cut short is not the answer that the job asked for.
	return w.solving.Err()
}

func (d *delivery) exhausted() bool {
	return d.meta.NumDelivered > d.queue.maxDeliveries
}

// keepAlive holds off the ack timer until the function that it returns is called.
func keepAlive(msg jetstream.Msg, every time.Duration) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	var beats sync.WaitGroup
	beats.Go(func() {
		for pause.For(ctx, every) {
			_ = msg.InProgress() // at worst the job runs twice, and one result is kept
		}
	})
	return func() {
		cancel()
		beats.Wait()
	}
}

// handBack returns a job at once from a stopping worker, and otherwise after the trouble has had time to pass.
func (w *Worker) handBack(d *delivery, cause error) {
	delay := d.queue.ackWait
	if w.solving.Err() != nil {
		delay = 0
	}
	w.log.Warn("handing a job back", "job", d.meta.Sequence.Stream, "key", d.key, "cause", cause)
	_ = d.msg.NakWithDelay(delay) // the ack timer does the same, later
}

// acknowledge removes the job from the queue, and then its object. If the acknowledgement
// is lost, the next delivery finds the stored result and does both.
func (w *Worker) acknowledge(d *delivery) {
	ctx, cancel := context.WithTimeout(w.delivering, brokerTimeout)
	defer cancel()
	var err error
	switch {
	case d.exhausted():
		err = d.msg.Term()
	case d.object.Name == "":
		err = d.msg.Ack()
	default:
		err = d.msg.DoubleAck(ctx)
	}
	if err != nil {
		w.log.Warn("cannot acknowledge a job; it will come back", "job", d.meta.Sequence.Stream, "error", err)
		return
	}
	if d.object.Name == "" {
		return
	}
	var backoff pause.Backoff
	for err = objects.Delete(ctx, w.js, d.object); err != nil && backoff.Wait(ctx); {
		err = objects.Delete(ctx, w.js, d.object)
	}
	if err != nil {
		w.log.Warn("cannot delete a finished job's object", "bucket", d.object.Bucket, "object", d.object.Name, "error", err)
	}
}
