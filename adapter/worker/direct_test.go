package worker_test

import (
	"bytes"
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/routeseq/routeseq/adapter/internal/natstest"
	"github.com/routeseq/routeseq/adapter/wire"
	"github.com/routeseq/routeseq/adapter/worker"
	"github.com/routeseq/routeseq/vrp"
)

func TestAnswersInTheRequestsEncoding(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.start(vrp.Solver{}, worker.Options{})
	for _, encoding := range []wire.Encoding{wire.JSON, wire.MessagePack} {
		got := r.send(r.encode(encoding, natstest.Request(7, 3)))()
		assert.Equal(t, encoding, wire.Detect(got.data))
		assert.Equal(t, vrp.StatusOptimal, got.Status)
		assert.Equal(t, "7", got.ID)
		assert.Empty(t, got.header)
	}
}

func TestEachFaultGetsItsCodeAndTheNextRequestAnAnswer(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.start(natstest.Func(func(ctx context.Context, req *vrp.Request) (*vrp.Response, error) {
		switch req.ID {
		case "1":
			panic("a bug")
		case "2":
			return nil, errors.New("a failure")
		}
		return vrp.Solver{}.Sequence(ctx, req)
	}), worker.Options{Slots: 1})

	manyStops := `{"id":"many","stops":[` + strings.Repeat(`{"id":1,"location":0},`, 1000) + `{"id":1,"location":0}]}`
	for _, c := range []struct {
		why        string
		body       []byte
		headers    []string
		id, number string
		code       vrp.ErrorCode
	}{
		{"empty", nil, nil, "", "400", vrp.CodeInvalid},
		{"text that would break a header", []byte(`{"id":"a","x\r\nEvil: 1":0}`), nil, "a", "400", vrp.CodeInvalid},
		{"past a limit", []byte(manyStops), nil, "many", "413", vrp.CodeTooLarge},
		{"panic", r.body(1), nil, "1", "500", vrp.CodeInternal},
		{"no response", r.body(2), nil, "2", "500", vrp.CodeInternal},
		{"past deadline", r.body(3), []string{"Routeseq-Deadline", "2020-01-01T00:00:00+01:00"}, "3", "408", vrp.CodeExpired},
		{"zero deadline", r.body(3), []string{"Routeseq-Deadline", "0001-01-01T00:00:00Z"}, "3", "408", vrp.CodeExpired},
		{"unreadable deadline", r.body(3), []string{"Routeseq-Deadline", "noon"}, "3", "400", vrp.CodeInvalid},
		{"later format", r.body(3), []string{"Routeseq-Format", "2"}, "3", "400", vrp.CodeInvalid},
		{"missing object", nil, []string{"Routeseq-Object", "nothing > here"}, "", "400", vrp.CodeInvalid},
		{"endless object name", nil, []string{"Routeseq-Object", strings.Repeat("x", 5000)}, "", "400", vrp.CodeInvalid},
	} {
		got := r.send(c.body, c.headers...)()
		assert.Equal(t, c.code, got.code(), c.why)
		assert.Equal(t, c.id, got.ID, c.why)
		assert.EqualValues(t, map[string][]string{
			"Nats-Service-Error": {string(c.code)}, "Nats-Service-Error-Code": {c.number},
		}, got.header, c.why)
		assert.Equal(t, vrp.StatusOptimal, r.send(r.body(9))().Status, c.why)
	}
}

func TestBeyondTheBacklogIsBusy(t *testing.T) {
	t.Parallel()
	r, gate, registry := newRig(t), natstest.NewGate(), prometheus.NewRegistry()
	r.start(gate, worker.Options{Slots: 2, Backlog: 1, Metrics: registry})
	admitted := []func() answer{r.send(r.body(1)), r.send(r.body(2)), r.send(r.body(3))}
	refused := r.send(r.body(4))()
	assert.Equal(t, vrp.CodeBusy, refused.code())
	assert.Equal(t, "4", refused.ID)
	assert.Equal(t, "503", refused.header.Get("Nats-Service-Error-Code"))
	r.awaitMetric(registry, "routeseq_backlog", "", 1)
	r.awaitMetric(registry, "routeseq_busy_slots", "", 2)

	gate.Open()
	for _, wait := range admitted {
		assert.Equal(t, vrp.StatusOptimal, wait().Status)
	}
	r.awaitMetric(registry, "routeseq_requests_total", "optimal", 3)
	r.awaitMetric(registry, "routeseq_errors_total", "busy", 1)
	r.awaitMetric(registry, "routeseq_solve_seconds", "direct", 3)
	r.awaitMetric(registry, "routeseq_wait_seconds", "direct", 3)
}

func TestAWaitingRequestIsAnsweredWithoutASlot(t *testing.T) {
	t.Parallel()
	r, gate := newRig(t), natstest.NewGate()
	r.start(gate, worker.Options{Slots: 1})
	defer gate.Open()
	r.send(r.body(1))
	natstest.Receive(t, gate.Entered)
	patient := r.send(r.body(2))
	hurried := r.send(r.body(3), "Routeseq-Deadline", time.Now().Add(50*time.Millisecond).Format(time.RFC3339Nano))
	assert.Equal(t, vrp.CodeExpired, hurried().code())
	assert.Equal(t, vrp.CodeBusy, patient().code())
	assert.EqualValues(t, 1, gate.Calls.Load())
}

func TestASolveEndsBeforeItsDeadlineAndWithinTheCap(t *testing.T) {
	t.Parallel()
	r, deadlines := newRig(t), make(chan time.Time, 1)
	r.start(natstest.Func(func(ctx context.Context, req *vrp.Request) (*vrp.Response, error) {
		deadline, _ := ctx.Deadline()
		deadlines <- deadline
		return vrp.Solver{}.Sequence(ctx, req)
	}), worker.Options{MaxTimeLimit: time.Hour})

	asked := time.Now().Add(time.Minute)
	r.send(r.body(1), "Routeseq-Deadline", asked.Format(time.RFC3339Nano))()
	assert.WithinRange(t, <-deadlines, asked.Add(-time.Second), asked.Add(-10*time.Millisecond))
	r.send(r.body(1), "Routeseq-Deadline", "9999-01-01T00:00:00Z")()
	assert.WithinDuration(t, time.Now().Add(time.Hour), <-deadlines, natstest.Timeout)
}

func TestLargeBodiesAndOversizeReplies(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.start(vrp.Solver{}, worker.Options{})
	bucket, err := r.js.ObjectStore(r.ctx, "routeseq")
	require.NoError(t, err)
	viaObject := func(body []byte) answer {
		_, err := bucket.Put(r.ctx, jetstream.ObjectMeta{Name: "my body"}, bytes.NewReader(body))
		require.NoError(t, err)
		return r.send(nil, "Routeseq-Object", "my body")()
	}

	req := natstest.Request(5, 3)
	got := viaObject(r.encode(wire.MessagePack, req))
	assert.Equal(t, vrp.StatusOptimal, got.Status)
	assert.Equal(t, wire.MessagePack, wire.Detect(got.data))
	_, err = bucket.GetInfo(r.ctx, "my body")
	require.NoError(t, err, "the caller deletes the object, and may retry with it")

	req.Stops[0].ID = strings.Repeat("x", 600<<10) // stands in the response twice
	got = r.send(r.encode(wire.JSON, req))()
	assert.Equal(t, vrp.CodeTooLarge, got.code())
	assert.Equal(t, "5", got.ID)

	req.Meta = map[string]string{"note": strings.Repeat("x", 1<<20)}
	got = viaObject(r.encode(wire.JSON, req))
	assert.Equal(t, vrp.CodeTooLarge, got.code())
	assert.Contains(t, got.Error.Message, "max_payload")
}
