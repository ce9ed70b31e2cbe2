package client_test

import (
	"context"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/stretchr/testify/require"

	"github.com/routeseq/routeseq/adapter/client"
	"github.com/routeseq/routeseq/adapter/internal/natstest"
	"github.com/routeseq/routeseq/adapter/wire"
	"github.com/routeseq/routeseq/adapter/worker"
	"github.com/routeseq/routeseq/vrp"
)

// BenchmarkRoundTrip sends one three-stop request at a time, with every party on TCP over loopback.
// echo is the floor: the same bytes, returned unread. worker adds decoding, solving and encoding,
// and client and durable add the Go client.
func BenchmarkRoundTrip(b *testing.B) {
	url := natstest.Broker(b).URL()
	startWorker(b, url, vrp.Solver{}, worker.Options{})
	echoer := natstest.Connect(b, url)
	_, err := echoer.Subscribe("echo", func(msg *nats.Msg) { _ = msg.Respond(msg.Data) })
	require.NoError(b, err)
	require.NoError(b, echoer.Flush())

	req := natstest.Request(1, 3)
	req.Options = vrp.Options{}
	body, err := wire.EncodeRequest(wire.MessagePack, req)
	require.NoError(b, err)
	nc := natstest.Connect(b, url)
	raw := func(subject string) func() error {
		return func() error {
			_, err := nc.Request(subject, body, natstest.Timeout)
			return err
		}
	}
	through := func(opts client.Options) func() error {
		c := newClient(b, url, opts)
		return func() error {
			_, err := c.Sequence(context.Background(), req)
			return err
		}
	}
	run := func(name string, trip func() error) {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if err := trip(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
	run("echo", raw("echo"))
	run("worker", raw("routeseq.solve"))
	run("client", through(client.Options{}))
	run("durable", through(client.Options{Durable: true}))
}
