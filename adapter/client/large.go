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
	"github.com/routeseq/routeseq/adapter/internal/objects"
	"github.com/routeseq/routeseq/adapter/internal/pause"
)

const (
	// uploadTimeout bounds one attempt to store a body.
	uploadTimeout = 30 * time.Second
	// brokerTimeout bounds any other call to JetStream.
	brokerTimeout = 2 * time.Second
)

// offload moves a body that is too large for a message into bucket, which is created
// with the given expiry if it is missing. The function that it returns deletes the object.
func (c *Client) offload(ctx context.Context, msg *nats.Msg, bucket string, expiry time.Duration) (discard func(), err error) {
	if objects.Fits(c.nc, msg) {
		return func() {}, nil
	}
	ref := objects.Ref{Bucket: bucket, Name: rand.Text()}
	var backoff pause.Backoff
	for began := time.Now(); ; {
		if err = c.upload(ctx, ref, msg.Data, expiry); err == nil {
			break
		}
		if !mayPass(err) || time.Since(began) > c.patience() || !backoff.Wait(ctx) {
			return nil, fmt.Errorf("a request of %d bytes is above the broker's max_payload and needs JetStream and the bucket %s: %w",
				len(msg.Data), bucket, err)
		}
	}
	msg.Header.Set(names.HeaderObject, ref.Name)
	msg.Data = nil
	return func() {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), brokerTimeout)
		defer cancel()
		_ = objects.Delete(ctx, c.js, ref) // a leftover must not cost the caller its answer
	}, nil
}

func (c *Client) upload(ctx context.Context, ref objects.Ref, body []byte, expiry time.Duration) error {
	putting, cancel := context.WithTimeout(ctx, uploadTimeout)
	defer cancel()
	err := objects.Put(putting, c.js, ref, body)
	if !errors.Is(err, jetstream.ErrBucketNotFound) {
		return err
	}
	// A job is only as safe as its body, so the bucket gets as many copies as the queue.
	config := jetstream.ObjectStoreConfig{Bucket: ref.Bucket, TTL: expiry}
	if jobs, err := c.js.Stream(ctx, c.prefix.JobStream()); err == nil {
		config.Replicas = jobs.CachedInfo().Config.Replicas
	}
	if err := objects.EnsureBucket(ctx, c.js, config); err != nil {
		return err
	}
	return objects.Put(putting, c.js, ref, body)
}

// mayPass tells silence, or a cluster between leaders, from a refusal.
func mayPass(err error) bool {
	const temporarilyUnavailable, streamOffline = 10008, 10118
	if api, ok := errors.AsType[*jetstream.APIError](err); ok {
		return api.ErrorCode == temporarilyUnavailable || api.ErrorCode == streamOffline || api.Code == 429
	}
	for _, passing := range []error{
		context.DeadlineExceeded, nats.ErrTimeout, nats.ErrDisconnected, nats.ErrReconnectBufExceeded,
		nats.ErrNoResponders, jetstream.ErrNoStreamResponse,
	} {
		if errors.Is(err, passing) {
			return true
		}
	}
	return false
}
