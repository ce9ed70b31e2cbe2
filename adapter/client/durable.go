package client

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/routeseq/routeseq/adapter/internal/names"
	"github.com/routeseq/routeseq/adapter/internal/pause"
	"github.com/routeseq/routeseq/vrp"
)

const (
	// glance is how often a waiting call checks whether its connection was interrupted.
	glance = 250 * time.Millisecond
	// Stored results are also polled at growing intervals, since a cluster can lose a message without any reconnection.
	firstPoll, slowestPoll = 2 * time.Second, 30 * time.Second
)

// submit publishes a job and waits for its result. Each job has a key of its own,
// so whatever appears under that key is its result.
func (c *Client) submit(ctx context.Context, msg *nats.Msg) (*vrp.Response, error) {
	id := rand.Text()
	key := c.opts.Key + "." + id
	msg.Subject = c.prefix.Job(key)
	msg.Header.Set(jetstream.MsgIDHeader, id)
	msg.Header.Set(names.HeaderFormat, names.Format)

	reconnects := c.nc.Stats().Reconnects
	live := make(chan *nats.Msg, 8)
	sub, err := c.nc.ChanSubscribe(c.prefix.Result(key), live)
	if err != nil {
		return nil, err
	}
	defer func() { _ = sub.Unsubscribe() }() // fails only once the connection is closed

	discard, err := c.offload(ctx, msg, c.prefix.JobBucket(key), 0)
	if err != nil {
		return nil, err
	}
	if mayBeQueued, err := c.enqueue(ctx, msg, sub.Subject); err != nil {
		if !mayBeQueued {
			discard()
		}
		return nil, err
	}
	awaiting, cancel := outlast(ctx)
	defer cancel()
	result, err := c.await(awaiting, sub.Subject, live, reconnects)
	if err != nil {
		return nil, fmt.Errorf("the job is queued, and its result will be on %s: %w", sub.Subject, err)
	}
	return decode(result.Header, result.Data)
}

// enqueue publishes until the queue has the job. With an error it says whether the queue may have it all the same.
func (c *Client) enqueue(ctx context.Context, msg *nats.Msg, resultSubject string) (mayBeQueued bool, err error) {
	var backoff pause.Backoff
	for began := time.Now(); ; {
		var result *nats.Msg
		// The queue refuses a second copy of a job that it still holds, but after a restart not of one that is done.
		if err = nil; mayBeQueued {
			result, err = c.lookUp(ctx, resultSubject)
		}
		if result == nil && err == nil {
			err = c.publish(ctx, msg)
		}
		if err == nil {
			c.reached.Store(true)
			return true, nil
		}
		mayBeQueued = mayBeQueued || errors.Is(err, context.DeadlineExceeded) || ctx.Err() != nil
		if !mayPass(err) || time.Since(began) > c.patience() || !backoff.Wait(ctx) {
			return mayBeQueued, errors.Join(c.explain(err), ctx.Err())
		}
	}
}

func (c *Client) publish(ctx context.Context, msg *nats.Msg) error {
	if c.nc.IsReconnecting() {
		return nats.ErrDisconnected
	}
	ctx, cancel := context.WithTimeout(ctx, brokerTimeout)
	defer cancel()
	_, err := c.js.PublishMsg(ctx, msg, jetstream.WithRetryAttempts(0))
	return err
}

func (c *Client) explain(err error) error {
	const storeFailed, noResources, accountLimit = 10077, 10023, 10002
	if api, ok := errors.AsType[*jetstream.APIError](err); ok {
		if api.ErrorCode == storeFailed || api.ErrorCode == noResources || api.ErrorCode == accountLimit {
			return fmt.Errorf("%w: %s", ErrQueueFull, api.Description)
		}
	}
	if errors.Is(err, jetstream.ErrNoStreamResponse) {
		return fmt.Errorf("%w: the queue %s needs a broker with JetStream, and a worker to create it", ErrNoWorkers, c.prefix.JobStream())
	}
	return fmt.Errorf("publishing the job: %w", err)
}

// await returns the result as it passes by, or from the stream if it passed unseen.
func (c *Client) await(ctx context.Context, subject string, live <-chan *nats.Msg, reconnects uint64) (*nats.Msg, error) {
	ticker := time.NewTicker(glance)
	defer ticker.Stop()
	polled, interval := time.Now(), firstPoll
	for {
		select {
		case result := <-live:
			return result, nil
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-ticker.C:
		}
		if c.nc.IsClosed() {
			return nil, nats.ErrConnectionClosed
		}
		if now := c.nc.Stats().Reconnects; now != reconnects {
			reconnects, interval = now, glance
		}
		if !c.nc.IsConnected() || time.Since(polled) < interval {
			continue
		}
		if result, _ := c.lookUp(ctx, subject); result != nil { // a failure waits for the next poll
			return result, nil
		}
		polled, interval = time.Now(), min(2*interval, slowestPoll)
	}
}

// lookUp returns the stored result on subject, or nil if there is none. It uses the form
// of request that holds the subject in its own, so a planner needs rights only to its own results.
func (c *Client) lookUp(ctx context.Context, subject string) (*nats.Msg, error) {
	if c.nc.IsReconnecting() {
		return nil, nats.ErrDisconnected
	}
	ctx, cancel := context.WithTimeout(ctx, brokerTimeout)
	defer cancel()
	reply, err := c.nc.RequestWithContext(ctx, "$JS.API.DIRECT.GET."+c.prefix.ResultStream()+"."+subject, nil)
	switch {
	case errors.Is(err, nats.ErrNoResponders):
		return c.lookUpAtLeader(ctx, subject)
	case err != nil:
		return nil, err
	case len(reply.Data) == 0:
		return nil, nil
	}
	return reply, nil
}

// lookUpAtLeader serves a stream that an operator created without direct gets.
func (c *Client) lookUpAtLeader(ctx context.Context, subject string) (*nats.Msg, error) {
	stream, err := c.js.Stream(ctx, c.prefix.ResultStream())
	if err != nil {
		return nil, err
	}
	stored, err := stream.GetLastMsgForSubject(ctx, subject)
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	return &nats.Msg{Header: stored.Header, Data: stored.Data}, nil
}
