package record_test

import (
	"context"
	"strconv"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/routeseq/routeseq/adapter/broker"
	"github.com/routeseq/routeseq/adapter/client"
	"github.com/routeseq/routeseq/adapter/internal/natstest"
	"github.com/routeseq/routeseq/adapter/record"
	"github.com/routeseq/routeseq/adapter/worker"
	"github.com/routeseq/routeseq/vrp"
)

// studio is a recorder and its counters.
type studio struct {
	*record.Recorder
	nc      *nats.Conn
	metrics *prometheus.Registry
}

func startStudio(t *testing.T, url string, maxBytes int64) studio {
	t.Helper()
	s := studio{nc: natstest.Connect(t, url), metrics: prometheus.NewRegistry()}
	var err error
	s.Recorder, err = record.StartRecorder(s.nc, record.RecorderOptions{MaxBytes: maxBytes, Metrics: s.metrics})
	require.NoError(t, err)
	t.Cleanup(func() { s.Close() })
	return s
}

// solve records a small solve that is padded to about the given size.
func (s studio) solve(t *testing.T, id string, size int) {
	t.Helper()
	req := natstest.Request(1, 2)
	req.ID, req.Meta = id, map[string]string{"padding": strings.Repeat("x", size/2)}
	s.Observe(nil, req, solve(t, req))
}

// counts returns the solves "recorded", and those lost by reason.
func (s studio) counts(t *testing.T) map[string]int {
	t.Helper()
	families, err := s.metrics.Gather()
	require.NoError(t, err)
	counts := map[string]int{}
	for _, family := range families {
		for _, metric := range family.GetMetric() {
			name := "recorded"
			for _, label := range metric.GetLabel() {
				name = label.GetValue()
			}
			if value := int(metric.GetCounter().GetValue()); value > 0 {
				counts[name] = value
			}
		}
	}
	return counts
}

func export(t *testing.T, nc *nats.Conn) (string, record.Exported) {
	t.Helper()
	stream, err := record.OpenStream(t.Context(), nc, "")
	require.NoError(t, err)
	var out strings.Builder
	exported, err := stream.Export(natstest.Context(t), &out)
	require.NoError(t, err)
	return out.String(), exported
}

func TestWorkerRecordsEveryKindOfAnswer(t *testing.T) {
	s := startStudio(t, natstest.Broker(t).URL(), 0)
	recording, _ := export(t, s.nc)
	assert.Empty(t, recording)
	w, err := worker.Start(s.nc, vrp.Solver{}, worker.Options{Observe: s.Observe})
	require.NoError(t, err)

	invalid := natstest.Request(3, 2)
	invalid.Locked = 9
	for i, req := range []*vrp.Request{natstest.Request(1, 5), natstest.Request(2, 5), invalid} {
		sequencer, err := client.New(s.nc, client.Options{Durable: i == 1})
		require.NoError(t, err)
		_, err = sequencer.Sequence(natstest.Context(t), req)
		require.NoError(t, err)
	}
	_, err = s.nc.Request("routeseq.solve", []byte(`{"id":"garbage","stops":[`), natstest.Timeout)
	require.NoError(t, err)
	w.Stop()
	assert.Zero(t, s.Close())

	recording, exported := export(t, s.nc)
	assert.Equal(t, record.Exported{Solves: 4}, exported)
	assert.ElementsMatch(t, []string{"1", "2", "3", "garbage"}, requireSame(t, recording))
	assert.Equal(t, 1, strings.Count(recording, `"raw":`))
	assert.Equal(t, map[string]int{"recorded": 4}, s.counts(t))
}

func TestSolvesAboveThePayloadLimitFromSeveralWorkers(t *testing.T) {
	url := natstest.Broker(t).URL()
	a, b := startStudio(t, url, 0), startStudio(t, url, 0)
	limit := int(a.nc.MaxPayload())
	a.solve(t, "a", 2*limit)
	b.solve(t, "b", limit)
	b.solve(t, "small", 0)
	assert.Zero(t, a.Close()+b.Close())

	recording, _ := export(t, a.nc)
	assert.ElementsMatch(t, []string{"a", "b", "small"}, requireSame(t, recording))
}

func TestPiecesAreJoinedOrLeftOut(t *testing.T) {
	s := startStudio(t, natstest.Broker(t).URL(), 0)
	js, err := jetstream.New(s.nc)
	require.NoError(t, err)
	for _, piece := range [][2]string{
		{"aged 2 2", "its beginning has left the stream\n"},
		{"a 1 2", "one "}, {"b 1 3", "two "}, {"gap 1 3", "its middle "}, {"dead 1 2", "its worker died"},
		{"b 2 3", "or "}, {"a 2 2", "line\n"}, {"gap 3 3", "was lost\n"}, {"b 3 3", "more\n"},
	} {
		msg := &nats.Msg{Subject: "routeseq.records", Header: nats.Header{"Routeseq-Part": {piece[0]}}, Data: []byte(piece[1])}
		_, err := js.PublishMsg(t.Context(), msg)
		require.NoError(t, err)
	}
	recording, exported := export(t, s.nc)
	assert.Equal(t, "one line\ntwo or more\n", recording)
	assert.Equal(t, record.Exported{Solves: 2, Incomplete: 3}, exported)
}

func TestStreamKeepsTheNewestWithinItsBound(t *testing.T) {
	const bound = 100_000
	s := startStudio(t, natstest.Broker(t).URL(), bound)
	for i := range 200 {
		s.solve(t, strconv.Itoa(i), 2000)
	}
	s.solve(t, "huge", bound)
	assert.Equal(t, 1, s.Close())
	assert.Equal(t, map[string]int{"recorded": 200, "too_large": 1}, s.counts(t))

	recording, _ := export(t, s.nc)
	assert.InDelta(t, 0.95*bound, len(recording), 0.05*bound)
	ids := requireSame(t, recording)
	for i, id := range ids {
		assert.Equal(t, strconv.Itoa(200-len(ids)+i), id)
	}
}

func TestOutageNeitherBlocksNorGoesUncounted(t *testing.T) {
	options := broker.Options{DataDir: t.TempDir()}
	first, err := broker.Start(options)
	require.NoError(t, err)
	options.Listen = strings.TrimPrefix(first.URL(), "nats://")
	s := startStudio(t, first.URL(), 0)
	first.Close()
	natstest.Eventually(t, "the outage is noticed", s.nc.IsReconnecting)

	s.solve(t, "kept", 0)
	s.Observe(make([]byte, 64<<20), nil, refused(vrp.CodeInvalid, "no room for this"))
	assert.Equal(t, map[string]int{"backlog": 1}, s.counts(t))

	second, err := broker.Start(options)
	require.NoError(t, err)
	defer second.Close()
	natstest.Eventually(t, "the backlog is stored", func() bool { return s.counts(t)["recorded"] == 1 })
	recording, _ := export(t, s.nc)
	assert.Equal(t, []string{"kept"}, requireSame(t, recording))
}

func TestDeletedStreamComesBack(t *testing.T) {
	s := startStudio(t, natstest.Broker(t).URL(), 0)
	js, err := jetstream.New(s.nc)
	require.NoError(t, err)
	require.NoError(t, js.DeleteStream(t.Context(), "ROUTESEQ_RECORDS"))
	_, err = record.OpenStream(t.Context(), s.nc, "")
	require.ErrorContains(t, err, "ROUTESEQ_RECORD=true")

	s.solve(t, "lost", 0)
	natstest.Eventually(t, "the loss is counted", func() bool { return s.counts(t)["broker"] == 1 })
	s.solve(t, "kept", 0)
	assert.Equal(t, 1, s.Close())
	recording, _ := export(t, s.nc)
	assert.Equal(t, []string{"kept"}, requireSame(t, recording))
}

// writes passes on each call of Write.
type writes chan string

func (w writes) Write(p []byte) (int, error) {
	w <- string(p)
	return len(p), nil
}

func TestFollowWritesOldSolvesAndThenNewOnes(t *testing.T) {
	s := startStudio(t, natstest.Broker(t).URL(), 0)
	s.solve(t, "old", 0)
	stream, err := record.OpenStream(t.Context(), s.nc, "")
	require.NoError(t, err)
	ctx, stop := context.WithCancel(t.Context())
	lines, ended := make(writes), make(chan error, 1)
	go func() {
		_, err := stream.Follow(ctx, lines)
		ended <- err
	}()

	assert.Equal(t, []string{"old"}, requireSame(t, natstest.Receive(t, lines)))
	s.solve(t, "new", 0)
	assert.Equal(t, []string{"new"}, requireSame(t, natstest.Receive(t, lines)))
	stop()
	assert.NoError(t, natstest.Receive(t, ended))
}
