package client_test

import (
	"strings"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/routeseq/routeseq/adapter/client"
	"github.com/routeseq/routeseq/adapter/internal/natstest"
	"github.com/routeseq/routeseq/adapter/worker"
	"github.com/routeseq/routeseq/vrp"
)

func TestFindsAResultThatArrivedWhileDisconnected(t *testing.T) {
	t.Parallel()
	for _, directGets := range []bool{true, false} {
		url, gate, line := natstest.Broker(t).URL(), natstest.NewGate(), new(natstest.Cable)
		js := newJetStream(t, url)
		_, err := js.CreateStream(t.Context(), jetstream.StreamConfig{
			Name: "ROUTESEQ_RESULTS", Subjects: []string{"routeseq.results.>"}, AllowDirect: directGets,
		})
		require.NoError(t, err)
		startWorker(t, url, gate, worker.Options{})
		nc := natstest.Connect(t, url, nats.SetCustomDialer(line))
		c, err := client.New(nc, client.Options{Durable: true, Patience: natstest.Timeout})
		require.NoError(t, err)
		call := begin(t.Context(), c, natstest.Request(1, 3))
		natstest.Receive(t, gate.Entered)

		line.Unplugged.Store(true)
		require.NoError(t, nc.ForceReconnect())
		gate.Open()
		awaitMessages(t, js, "ROUTESEQ_JOBS", 0)
		require.Empty(t, call)
		line.Unplugged.Store(false)
		assert.Equal(t, vrp.StatusOptimal, succeeds(t, call).Status)
		assert.EqualValues(t, 1, gate.Calls.Load())
	}
}

func TestEqualRequestsAreSeparateJobs(t *testing.T) {
	t.Parallel()
	url := natstest.Broker(t).URL()
	startWorker(t, url, vrp.Solver{}, worker.Options{})
	c := newClient(t, url, client.Options{Durable: true})
	for range 3 {
		succeeds(t, begin(t.Context(), c, natstest.Request(1, 3)))
	}
	awaitMessages(t, newJetStream(t, url), "ROUTESEQ_RESULTS", 3)
}

func TestAnErrorWithoutEchoesGetsThemBack(t *testing.T) {
	t.Parallel()
	url := natstest.Broker(t).URL()
	startWorker(t, url, vrp.Solver{}, worker.Options{})
	req := natstest.Request(7, 3)
	req.Meta = map[string]string{"note": strings.Repeat("x", 1<<20)}
	resp := succeeds(t, begin(t.Context(), newClient(t, url, client.Options{Durable: true}), req))
	assert.Equal(t, vrp.CodeTooLarge, resp.Error.Code)
	assert.Equal(t, "7", resp.ID)
}

func TestAFullQueueRefusesAndKeepsNoBody(t *testing.T) {
	t.Parallel()
	url := natstest.Broker(t).URL()
	startWorker(t, url, vrp.Solver{}, worker.Options{Queue: worker.QueueOptions{MaxJobs: 1}}).Stop()
	js := newJetStream(t, url)
	_, err := js.Publish(t.Context(), "routeseq.jobs.a", nil)
	require.NoError(t, err)

	_, err = newClient(t, url, client.Options{Durable: true}).Sequence(t.Context(), natstest.Request(1, 650))
	require.ErrorIs(t, err, client.ErrQueueFull)
	awaitMessages(t, js, "OBJ_routeseq-default", 0)
}
