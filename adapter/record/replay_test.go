package record_test

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/routeseq/routeseq/adapter/internal/natstest"
	"github.com/routeseq/routeseq/adapter/record"
	"github.com/routeseq/routeseq/adapter/wire"
	"github.com/routeseq/routeseq/vrp"
)

func TestLineHasTheDocumentedFields(t *testing.T) {
	at := time.Date(2030, 1, 2, 4, 4, 5, 0, time.FixedZone("", 3600))
	text, err := record.Entry{Time: at, Raw: []byte("\xff\n"), Response: refused(vrp.CodeInvalid, "x")}.Line()
	require.NoError(t, err)
	assert.Regexp(t, `^\{"format":1,"time":"2030-01-02T03:04:05Z","raw":"/wo=","response":\{.*\}\}\n$`, string(text))

	var fields map[string]json.RawMessage
	require.NoError(t, json.Unmarshal([]byte(solvedLine(t, "a\nb")), &fields))
	assert.ElementsMatch(t, []string{"format", "time", "request", "response"}, slices.Collect(maps.Keys(fields)))
}

func TestRefusedRequestsReplayTheSame(t *testing.T) {
	var recording strings.Builder
	for _, body := range []string{"", "null", `{"id":"x","stop":[]}`, "\x81\xa5stops\xdd\xff\xff\xff\xff"} {
		req, fault := wire.DecodeRequest([]byte(body))
		require.NotNil(t, fault)
		text, err := record.Entry{Raw: []byte(body), Response: vrp.ErrorResponse(req, fault)}.Line()
		require.NoError(t, err)
		recording.Write(text)
	}
	for _, leg := range []float64{math.NaN(), math.Inf(-1), -1, 1e300} {
		req := natstest.Request(1, 2)
		req.Durations[1][2] = leg
		recording.WriteString(line(t, req, solve(t, req)))
	}
	assert.Len(t, requireSame(t, recording.String()), 8)
}

func TestSolvesStoppedByTheClockReplayTheSame(t *testing.T) {
	var recording strings.Builder
	for _, ms := range []float64{0.001, 0.3, 2, 10} {
		req := natstest.Request(1, 120)
		req.Options = vrp.Options{TimeLimitMS: &ms}
		resp := solve(t, req)
		if ms < 0.01 {
			require.Equal(t, "time", resp.Stats.StoppedBy)
		}
		recording.WriteString(line(t, req, resp))
	}
	assert.Len(t, requireSame(t, recording.String()), 4)
}

func TestLimitsOfAReplayedLine(t *testing.T) {
	own := vrp.Options{TimeLimitMS: new(250.0), Model: "base"}
	recorded := vrp.Options{WorkLimit: new(int64(1234)), MemoryLimit: new(int64(5678)), Model: "base"}
	for name, c := range map[string]struct {
		recordedBy, answeredBy string
		options                record.Options
		want                   vrp.Options
	}{
		"this build":              {vrp.Version(), vrp.Version(), record.Options{}, recorded},
		"an older build":          {"v0", vrp.Version(), record.Options{}, own},
		"the workers' own build":  {"v0", "v0", record.Options{}, recorded},
		"ours, on other workers":  {vrp.Version(), "v9", record.Options{}, own},
		"builds without any name": {"", "", record.Options{}, own},
		"another model":           {vrp.Version(), vrp.Version(), record.Options{Model: "boolean"}, vrp.Options{TimeLimitMS: new(250.0), Model: "boolean"}},
		"another search":          {vrp.Version(), vrp.Version(), record.Options{Search: "path"}, vrp.Options{TimeLimitMS: new(250.0), Model: "base", Search: "path"}},
	} {
		t.Run(name, func(t *testing.T) {
			req, was := natstest.Request(1, 2), optimal(60)
			req.Options, was.Version, was.Stats = own, c.recordedBy, &vrp.Stats{Work: 1234, MemoryLimit: 5678}
			var asked []vrp.Options
			spy := sequencerFunc(func(req *vrp.Request) (*vrp.Response, error) {
				asked = append(asked, req.Options)
				now := optimal(60)
				now.Version = c.answeredBy
				return now, nil
			})
			_, errs := replay(t, strings.Repeat(line(t, req, was), 3), spy, c.options)
			require.Empty(t, errs)
			assert.LessOrEqual(t, len(asked), 4, "only the first line may be asked twice")
			assert.Equal(t, slices.Repeat([]vrp.Options{c.want}, 3), asked[len(asked)-3:])
		})
	}
}

func TestDamagedRecordings(t *testing.T) {
	good := solvedLine(t, "good")
	for name, c := range map[string]struct {
		recording, message string
		replayed           int
	}{
		"last line cut off":   {good + good[:len(good)/2], "line 2 is cut off: the recording ends", 1},
		"cut off, then added": {good + good[:40] + "\n" + good, "line 2 is cut off", 2},
		"a later format":      {good + `{"format":2,"time":7}` + "\n" + good, "line 2 has format 2, and this version reads only format 1", 1},
		"a format as text":    {`{"format":"1.1"}`, `has format "1.1"`, 0},
		"a file of requests":  {"{\"stops\":[]}\n{\"stops\":[]}\n", `line 1 has no "format"`, 0},
		"plain text":          {"hello\nworld\n", "line 1 is not JSON", 0},
		"no response":         {good + `{"format":1,"request":{}}` + "\n" + good, `line 2 has no "response"`, 2},
		"no request":          {`{"format":1,"response":{}}`, `neither "request" nor "raw"`, 0},
		"a route of no cost":  {`{"format":1,"raw":"","response":{"status":"optimal"}}`, "has no cost", 0},
		"a bare error":        {`{"format":1,"raw":"","response":{"status":"error"}}`, "does not say which", 0},
	} {
		t.Run(name, func(t *testing.T) {
			results, errs := replay(t, c.recording, vrp.Solver{}, record.Options{Concurrency: 2})
			assert.Len(t, results, c.replayed)
			require.Len(t, errs, 1)
			assert.ErrorContains(t, errs[0], c.message)
		})
	}
}

func TestRecordingsAsEditorsSaveThem(t *testing.T) {
	plain := solvedLine(t, "café") + solvedLine(t, "b")
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(plain)
	require.NoError(t, err)
	later := strings.ReplaceAll(plain, `"response":{`, `"worker":"w1","response":{"novelty":[1],`)
	for _, recording := range []string{"\ufeff" + plain, wide, strings.ReplaceAll(plain, "\n", "\r\n\r\n"), strings.TrimSpace(plain), later} {
		assert.Equal(t, []string{"café", "b"}, requireSame(t, recording))
	}
}

func TestSlowLineHoldsUpNoOtherAndKeepsItsPlace(t *testing.T) {
	overtaken := make(chan struct{})
	slowFirst := sequencerFunc(func(req *vrp.Request) (*vrp.Response, error) {
		switch req.ID {
		case "0":
			<-overtaken
		case "7":
			defer close(overtaken)
		}
		return vrp.Solver{}.Sequence(t.Context(), req)
	})
	var recording strings.Builder
	for i := range 9 {
		recording.WriteString(solvedLine(t, strconv.Itoa(i)))
	}
	results, errs := replay(t, recording.String(), slowFirst, record.Options{Concurrency: 3})
	require.Empty(t, errs)
	require.Len(t, results, 9)
	for i, result := range results {
		assert.Equal(t, strconv.Itoa(i), result.ID)
		assert.Equal(t, i+1, result.Line)
	}
}

// endless repeats a text for ever.
type endless struct {
	text string
	read int
}

func (e *endless) Read(p []byte) (int, error) {
	n := copy(p, e.text[e.read%len(e.text):])
	e.read += n
	return n, nil
}

func TestReplayReadsNoFurtherThanItMust(t *testing.T) {
	source := &endless{text: solvedLine(t, "again")}
	for result, err := range record.Replay(t.Context(), io.LimitReader(source, 1<<24), vrp.Solver{}, record.Options{}) {
		require.NoError(t, err)
		if result.Line == 100 {
			break
		}
	}
	assert.Less(t, source.read/len(source.text), 110)
}

func TestNoAnswerIsNoVerdict(t *testing.T) {
	recording := solvedLine(t, "a") + solvedLine(t, "b")
	for message, sequencer := range map[string]sequencerFunc{
		"no broker":   func(*vrp.Request) (*vrp.Response, error) { return nil, errors.New("no broker") },
		"all is busy": func(*vrp.Request) (*vrp.Response, error) { return refused(vrp.CodeBusy, "all is busy"), nil },
	} {
		results, errs := replay(t, recording, sequencer, record.Options{})
		assert.Empty(t, results)
		require.Len(t, errs, 1)
		require.EqualError(t, errs[0], "line 1 was not replayed: "+message)
	}

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var errs []error
	for _, err := range record.Replay(ctx, strings.NewReader(recording), vrp.Solver{}, record.Options{}) {
		errs = append(errs, err)
	}
	require.Len(t, errs, 1)
	assert.ErrorIs(t, errs[0], context.Canceled)
}

// The file is a worker's recording from the first release. Never regenerate it: every later version must pass it.
func TestFirstFormatStillPasses(t *testing.T) {
	recording, err := os.ReadFile("testdata/format-1.jsonl")
	require.NoError(t, err)
	results, errs := replay(t, string(recording), vrp.Solver{}, record.Options{})
	require.Empty(t, errs)
	var outcomes []string
	for _, result := range results {
		assert.False(t, result.Verdict.Regression(), "%s: %s", result.ID, result.Reason)
		if result.Verdict != record.Skipped {
			outcomes = append(outcomes, string(result.Replayed.Status))
		}
	}
	assert.Len(t, results, 7)
	assert.Equal(t, []string{"optimal", "infeasible", "optimal", "optimal", "error", "error"}, outcomes)
}
