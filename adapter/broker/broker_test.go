package broker_test

import (
	"strings"
	"testing"

	"github.com/nats-io/nats.go/jetstream"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/routeseq/routeseq/adapter/broker"
	"github.com/routeseq/routeseq/adapter/internal/natstest"
)

func TestStaysOnLoopbackWithoutCredentials(t *testing.T) {
	assert.Contains(t, natstest.Broker(t).URL(), "127.0.0.1")
	for _, opts := range []broker.Options{{Listen: ":0"}, {Listen: "0.0.0.0:0"}, {Listen: "[::]:0"}, {Listen: ":0", User: "no password"}} {
		opts.DataDir = t.TempDir()
		_, err := broker.Start(opts)
		assert.ErrorContains(t, err, "without credentials", opts.Listen)
	}
}

func TestAnAddressInUseIsAnErrorAndFreesTheFolder(t *testing.T) {
	dir := t.TempDir()
	_, err := broker.Start(broker.Options{Listen: strings.TrimPrefix(natstest.Broker(t).URL(), "nats://"), DataDir: dir})
	require.ErrorIs(t, err, broker.ErrInUse)

	second, err := broker.Start(broker.Options{DataDir: dir})
	require.NoError(t, err)
	second.Close()
}

func TestAFolderServesOneBrokerAtATimeAndKeepsItsStreams(t *testing.T) {
	opts := broker.Options{DataDir: t.TempDir()}
	first, err := broker.Start(opts)
	require.NoError(t, err)
	js, err := jetstream.New(natstest.Connect(t, first.URL()))
	require.NoError(t, err)
	_, err = js.CreateStream(t.Context(), jetstream.StreamConfig{Name: "KEPT"})
	require.NoError(t, err)
	js.Conn().Close()

	_, err = broker.Start(opts)
	require.ErrorIs(t, err, broker.ErrInUse)
	first.Close()

	second, err := broker.Start(opts)
	require.NoError(t, err)
	t.Cleanup(second.Close)
	js, err = jetstream.New(natstest.Connect(t, second.URL()))
	require.NoError(t, err)
	_, err = js.Stream(t.Context(), "KEPT")
	assert.NoError(t, err)
}
