package record_test

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/routeseq/routeseq/adapter/internal/natstest"
	"github.com/routeseq/routeseq/adapter/record"
	"github.com/routeseq/routeseq/vrp"
)

type sequencerFunc func(*vrp.Request) (*vrp.Response, error)

func (f sequencerFunc) Sequence(_ context.Context, req *vrp.Request) (*vrp.Response, error) {
	return f(req)
}

func solve(t *testing.T, req *vrp.Request) *vrp.Response {
	t.Helper()
	resp, err := vrp.Solver{}.Sequence(t.Context(), req)
	require.NoError(t, err)
	return resp
}

func line(t *testing.T, req *vrp.Request, resp *vrp.Response) string {
	t.Helper()
	text, err := record.Entry{Time: time.Now(), Request: req, Response: resp}.Line()
	require.NoError(t, err)
	return string(text)
}

func solvedLine(t *testing.T, id string) string {
	t.Helper()
	req := natstest.Request(1, 4)
	req.ID = id
	return line(t, req, solve(t, req))
}

func replay(t *testing.T, recording string, sequencer vrp.Sequencer, options record.Options) (results []record.Result, errs []error) {
	t.Helper()
	for result, err := range record.Replay(t.Context(), strings.NewReader(recording), sequencer, options) {
		if err != nil {
			errs = append(errs, err)
		} else {
			results = append(results, result)
		}
	}
	return results, errs
}

// requireSame replays in process and returns the ids.
func requireSame(t *testing.T, recording string) (ids []string) {
	t.Helper()
	results, errs := replay(t, recording, vrp.Solver{}, record.Options{})
	require.Empty(t, errs)
	for _, result := range results {
		require.Equal(t, record.Same, result.Verdict, "%s: %s", result.ID, result.Reason)
		ids = append(ids, result.ID)
	}
	return ids
}
