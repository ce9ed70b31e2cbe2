//go:build unix

package systemtest

import (
	"bytes"
	"context"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"github.com/routeseq/routeseq/adapter/client"
	"github.com/routeseq/routeseq/adapter/internal/natstest"
	"github.com/routeseq/routeseq/adapter/wire"
	"github.com/routeseq/routeseq/vrp"
)

// heapPeak is the address space that the heap has ever needed, in MiB. Unlike the
// resident size, it leaves out the race detector's own memory and misses no brief spike.
func (p *process) heapPeak() float64 {
	return p.metric("go_memstats_heap_sys_bytes") / (1 << 20)
}

func TestBadBodiesGetErrorsInBoundedMemory(t *testing.T) {
	t.Parallel()
	_, url := singleBroker(t, "")
	w := serve(t, "NATS_URL="+url).ready()
	l, ctx := newLedger(t, url), natstest.Context(t)

	var messages []*nats.Msg
	for _, body := range []string{
		"\x00\xff garbage",
		"\x81\xa5stops\xdd\xff\xff\xff\xff",             // a list of four billion
		"\x81\xa9durations\x91\xdd\x7f\xff\xff\xff",     // and a row of two billion
		"\x81\xa4meta" + strings.Repeat("\x91", 900000), // lists within lists
		`{"stops":` + strings.Repeat("[", 900000),
	} {
		messages = append(messages, &nats.Msg{Data: []byte(body)})
	}
	messages = append(messages, &nats.Msg{Header: nats.Header{"Routeseq-Object": {"huge"}}})
	for _, name := range []string{"routeseq", "routeseq-bad"} {
		bucket, err := l.js.CreateOrUpdateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: name})
		require.NoError(t, err)
		putting, cancel := context.WithTimeout(ctx, natstest.Timeout)
		_, err = bucket.Put(putting, jetstream.ObjectMeta{Name: "huge"}, bytes.NewReader(make([]byte, wire.MaxRequestSize+1)))
		cancel()
		require.NoError(t, err)
	}

	var direct []*vrp.Response
	for _, msg := range messages {
		msg.Subject = "routeseq.solve"
		reply, err := l.js.Conn().RequestMsgWithContext(ctx, msg)
		require.NoError(t, err)
		direct = append(direct, decode(t, reply.Data))
		msg.Subject = "routeseq.jobs.bad"
		natstest.Eventually(t, "the job is accepted", func() bool {
			_, err := l.js.PublishMsg(ctx, msg, jetstream.WithMsgID(strconv.Itoa(len(direct))))
			return err == nil
		})
	}
	results := l.results()
	require.Len(t, results, len(messages))
	for i, resp := range direct {
		require.NotNil(t, resp.Error, i)
		assert.Contains(t, []vrp.ErrorCode{vrp.CodeInvalid, vrp.CodeTooLarge}, resp.Error.Code, i)
		assert.Equal(t, resp.Error, results[uint64(i+1)].Error, i)
	}
	assert.Equal(t, vrp.CodeTooLarge, direct[len(direct)-1].Error.Code)
	l.awaitStream("OBJ_routeseq-bad", func(state jetstream.StreamState) bool { return state.Msgs == 0 })

	output, status := routeseq(t, []string{"NATS_URL=" + url}, smallFile(t), "send", "-")
	assert.Zero(t, status, output)
	assert.Less(t, w.heapPeak(), 64.0, "less than the largest body")
	t.Logf("the worker's heap peaked at %.0f MiB", w.heapPeak())
}

func TestAFloodGetsAnswersOrBusy(t *testing.T) {
	t.Parallel()
	_, url := singleBroker(t, "")
	const slots, backlog, callers = 2, 8, 10 * (2 + 8)
	w := serve(t, "NATS_URL="+url, "SLOTS="+strconv.Itoa(slots), "BACKLOG="+strconv.Itoa(backlog)).ready()
	nc, body := natstest.Connect(t, url), encode(t, wire.MessagePack, slowRequest(1, 20*time.Millisecond))
	goroutines := w.metric("go_goroutines")

	// The slots manage 100 requests a second. Each caller offers ten, and there are ten callers for each place.
	var answered, busy atomic.Int64
	flood := func() {
		var group errgroup.Group
		for range callers {
			group.Go(func() error {
				for range 15 {
					next := time.After(100 * time.Millisecond)
					reply, err := nc.Request("routeseq.solve", body, natstest.Timeout)
					if err != nil {
						return err
					}
					switch reply.Header.Get("Nats-Service-Error-Code") {
					case "":
						answered.Add(1)
					case "503":
						busy.Add(1)
					}
					<-next
				}
				return nil
			})
		}
		require.NoError(t, group.Wait())
	}
	flood()
	warm := w.heapPeak()
	flood()
	flood()

	assert.EqualValues(t, 3*15*callers, answered.Load()+busy.Load())
	assert.Greater(t, answered.Load(), int64(slots+backlog))
	assert.Positive(t, busy.Load())
	assert.LessOrEqual(t, w.heapPeak(), warm+24)
	natstest.Eventually(t, "the goroutines are as few as before", func() bool { return w.metric("go_goroutines") <= goroutines+2 })
	t.Logf("%d answered, %d busy; heap peak %.0f then %.0f MiB; goroutines %.0f then %.0f",
		answered.Load(), busy.Load(), warm, w.heapPeak(), goroutines, w.metric("go_goroutines"))
}

func TestAThousandStopsPassTheDefaultPayloadLimit(t *testing.T) {
	t.Parallel()
	_, url := singleBroker(t, "")
	serve(t, "NATS_URL="+url).ready()
	l := newLedger(t, url)
	require.EqualValues(t, 1<<20, l.js.Conn().MaxPayload())
	req := natstest.Request(1, 1000)
	req.Distances = natstest.Request(2, 1000).Durations
	req.Options = vrp.Options{TimeLimitMS: new(200.0)}

	for bucket, opts := range map[string]client.Options{"routeseq": {}, "routeseq-default": {Durable: true}} {
		c, err := client.New(l.js.Conn(), opts)
		require.NoError(t, err)
		resp, err := c.Sequence(natstest.Context(t), req)
		require.NoError(t, err)
		checkAnswer(t, req, resp)
		l.awaitStream("OBJ_"+bucket, func(state jetstream.StreamState) bool { return state.Msgs == 0 && state.LastSeq > 0 })
	}
}
