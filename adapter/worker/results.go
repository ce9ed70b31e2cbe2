package worker

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/routeseq/routeseq/adapter/internal/names"
	"github.com/routeseq/routeseq/adapter/internal/pause"
	"github.com/routeseq/routeseq/adapter/internal/streams"
	"github.com/routeseq/routeseq/vrp"
)

const (
	// storeTimeout is short, because a publish that meets an election is never answered.
	storeTimeout = 2 * time.Second
	// clockSkew is how far apart the clocks of a cluster's servers are allowed to be.
	clockSkew = time.Minute
)

// resultID is the same for every delivery of a job. The time tells apart
// equal sequence numbers from before and after the queue was recreated.
func (d *delivery) resultID() string {
	return fmt.Sprintf("%d-%d", d.meta.Sequence.Stream, d.meta.Timestamp.UnixNano())
}

// store keeps trying until the job has a stored result or the worker gives up delivering.
func (w *Worker) store(d *delivery) error {
	msg := nats.NewMsg(w.prefix.Result(d.key))
	msg.Header.Set(names.HeaderJob, strconv.FormatUint(d.meta.Sequence.Stream, 10))
	msg.Header.Set(names.HeaderFormat, names.Format)
	msg.Header.Set(jetstream.MsgIDHeader, d.resultID())
	w.seal(d.exchange, msg)
	var backoff pause.Backoff
	for {
		err := w.publish(d, msg)
		if err == nil {
			return nil
		}
		w.metrics.storeFailures.Inc()
		w.log.Warn("cannot store a result; trying again", "job", d.meta.Sequence.Stream, "error", err)
		if streams.HasCode(err, codeMsgTooLarge) {
			d.resp = vrp.ErrorResponse(&vrp.Request{}, &vrp.Error{Code: vrp.CodeTooLarge,
				Message: "the response is larger than the results stream allows"})
			w.seal(d.exchange, msg)
		}
		if !w.awaitResults(&backoff) {
			return err
		}
	}
}

// publish leaves it to the broker to refuse a second copy, for as long as the broker would remember the first.
func (w *Worker) publish(d *delivery, msg *nats.Msg) error {
	if !w.nc.IsConnected() {
		// The connection would buffer the result, and send it unchecked however much later.
		return nats.ErrDisconnected
	}
	if time.Since(d.unansweredAt) > d.queue.duplicates/2 {
		if stored, err := w.lookUp(d); stored || err != nil {
			return err
		}
	}
	ctx, cancel := context.WithTimeout(w.delivering, storeTimeout)
	defer cancel()
	if _, err := w.js.PublishMsg(ctx, msg); err != nil {
		return err
	}
	w.report(d.exchange)
	return nil
}

// awaitResults is awaitBroker, and recreates the results' stream if that is what is missing.
func (w *Worker) awaitResults(backoff *pause.Backoff) bool {
	if !w.awaitBroker(w.delivering, backoff) {
		return false
	}
	ctx, cancel := context.WithTimeout(w.delivering, storeTimeout)
	defer cancel()
	_, _ = w.ensureResults(ctx) // the next attempt reports what is still wrong
	return true
}

// awaitLookup is lookUp, tried until the broker answers.
func (w *Worker) awaitLookup(d *delivery) (bool, error) {
	var backoff pause.Backoff
	for {
		stored, err := w.lookUp(d)
		if err == nil || !w.awaitResults(&backoff) {
			return stored, err
		}
		w.log.Warn("cannot look for a job's result; trying again", "job", d.meta.Sequence.Stream, "error", err)
	}
}

// lookUp reports whether the job has a stored result. The last one under its key settles that, unless the key is reused.
func (w *Worker) lookUp(d *delivery) (stored bool, err error) {
	asked := time.Now()
	since := d.meta.Timestamp.Add(-clockSkew)
	last, err := d.queue.results.GetLastMsgForSubject(w.delivering, w.prefix.Result(d.key))
	switch {
	case errors.Is(err, jetstream.ErrMsgNotFound):
		err = nil
	case err != nil:
	case last.Header.Get(jetstream.MsgIDHeader) == d.resultID():
		stored = true
	case last.Time.After(since):
		stored, err = w.scan(d, since, last.Sequence)
	}
	if err == nil {
		d.unansweredAt = asked
	}
	return stored, err
}

// scan reads the headers of the results under the job's key, from a time up to a sequence number.
func (w *Worker) scan(d *delivery, since time.Time, until uint64) (bool, error) {
	reader, err := d.queue.results.CreateConsumer(w.delivering, jetstream.ConsumerConfig{
		FilterSubject:     w.prefix.Result(d.key),
		DeliverPolicy:     jetstream.DeliverByStartTimePolicy,
		OptStartTime:      &since,
		AckPolicy:         jetstream.AckNonePolicy,
		HeadersOnly:       true,
		MemoryStorage:     true,
		Replicas:          1,
		InactiveThreshold: 2 * brokerTimeout,
	})
	if err != nil {
		return false, err
	}
	defer func() { _ = d.queue.results.DeleteConsumer(w.delivering, reader.CachedInfo().Name) }() // or it expires
	messages, err := reader.Messages()
	if err != nil {
		return false, err
	}
	defer messages.Stop()
	for id, count := d.resultID(), uint64(1); ; count++ {
		msg, err := messages.Next(jetstream.NextMaxWait(brokerTimeout))
		if err != nil {
			return false, err
		}
		meta, err := msg.Metadata()
		switch {
		case err != nil || meta.Sequence.Consumer != count:
			return false, errors.New("results were skipped while reading them")
		case msg.Headers().Get(jetstream.MsgIDHeader) == id:
			return true, nil
		case meta.Sequence.Stream >= until:
			return false, nil
		}
	}
}
