package worker

import (
	"context"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/routeseq/routeseq/adapter/internal/pause"
)

const (
	// pullWait is short, because a pull that a restarted broker has forgotten stalls for that long.
	pullWait = time.Second
	// pullLinger lets a job that is already on its way to a stopping worker arrive, and not sit out the ack timer.
	pullLinger = 100 * time.Millisecond
	// idlePulls is after how many empty pulls the queue is looked up again. Older brokers
	// answer a pull from a deleted consumer with silence.
	idlePulls = 30
	// openJobsPerSlot bounds the jobs that are solved but not yet stored and acknowledged.
	openJobsPerSlot = 4
	// waryJobs is how many jobs after binding are doubted. A killed broker may
	// have forgotten its last deliveries, and then presents them first, as new.
	waryJobs = 64
)

// serveQueue takes jobs until the intake ends, binding the queue anew whenever it is in doubt.
func (w *Worker) serveQueue(q *queue) {
	open := make(chan struct{}, openJobsPerSlot*w.opts.Slots)
	wary := waryJobs
	var backoff pause.Backoff
	for {
		if q != nil {
			if err := w.pullJobs(q, open, &wary); err == nil {
				backoff = pause.Backoff{}
			} else if w.intake.Err() == nil {
				w.log.Warn("cannot pull jobs; trying again", "error", err)
			}
		}
		if !w.awaitBroker(w.intake, &backoff) {
			return
		}
		if q == nil || q.reconnects != w.nc.Stats().Reconnects {
			wary = waryJobs
		}
		q = w.bindQueue()
	}
}

// pullJobs returns when the intake ends or q is in doubt. Each open job holds a place in open.
func (w *Worker) pullJobs(q *queue, open chan struct{}, wary *int) error {
	for idle := 0; idle < idlePulls && w.nc.IsConnected() && w.nc.Stats().Reconnects == q.reconnects; idle++ {
		select {
		case open <- struct{}{}:
		case <-w.intake.Done():
			return nil
		}
		msg, held, err := w.nextJob(q)
		if msg == nil {
			<-open
			if err != nil || w.intake.Err() != nil {
				return err
			}
			continue
		}
		doubted := *wary > 0
		idle, *wary = 0, max(*wary-1, 0)
		w.tasks.Go(func() {
			defer func() { <-open }()
			w.serveJob(q, msg, held, doubted)
		})
	}
	return nil
}

// nextJob pulls one job, and only for a free slot. It returns the job with its slot, or neither.
func (w *Worker) nextJob(q *queue) (jetstream.Msg, slot, error) {
	held, ok := w.slots.acquire(w.intake, job, 0)
	if !ok {
		return nil, slot{}, nil
	}
	if err := w.intake.Err(); err != nil {
		w.slots.release(held)
		return nil, slot{}, err
	}
	msg, err := first(q.consumer.FetchNoWait(1))
	if msg != nil {
		return msg, held, nil
	}
	// The queue is empty. Direct requests may use the slot while this waits for a job.
	w.slots.release(held)
	if err == nil {
		msg, err = w.awaitJob(q)
	}
	if msg == nil {
		return nil, slot{}, err
	}
	if held, ok = w.slots.acquire(w.intake, job, min(pullWait, q.ackWait/2)); !ok {
		return nil, slot{}, msg.Nak() // another worker may have a slot
	}
	return msg, held, nil
}

func (w *Worker) awaitJob(q *queue) (jetstream.Msg, error) {
	ctx, cancel := context.WithTimeout(w.delivering, pullWait)
	defer cancel()
	defer context.AfterFunc(w.intake, func() { time.AfterFunc(pullLinger, cancel) })()
	msg, err := first(q.consumer.Fetch(1, jetstream.FetchContext(ctx)))
	if ctx.Err() != nil {
		err = nil
	}
	return msg, err
}

func first(batch jetstream.MessageBatch, err error) (jetstream.Msg, error) {
	if err != nil {
		return nil, err
	}
	if msg := <-batch.Messages(); msg != nil {
		return msg, nil
	}
	return nil, batch.Error()
}
