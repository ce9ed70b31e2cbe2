package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/routeseq/routeseq/adapter/broker"
	"github.com/routeseq/routeseq/vrp"
)

// errand costs 9 at best. Its id would clear a terminal.
const errand = `{"id":"errand\u001b[2J","vehicle":{"start":0,"end":0},"stops":[{"id":"a","location":1},{"id":"b","location":2}],` +
	`"durations":[[0,5,3],[3,0,5],[5,3,0]],"options":{"time_limit_ms":60000}}` + "\n"

func contentsOf(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(text)
}

// recorded solves the input and returns its recording.
func recorded(t *testing.T, input string, flags ...string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "recording.jsonl")
	routeseq(t, input, append([]string{"solve", "-", "--record", path}, flags...)...)
	return contentsOf(t, path)
}

// verdicts reads the output of replay --json.
func (o outcome) verdicts(t *testing.T) (all []string) {
	t.Helper()
	for line := range strings.Lines(o.stdout) {
		var result struct{ ID, Verdict string }
		require.NoError(t, json.Unmarshal([]byte(line), &result))
		all = append(all, result.Verdict)
	}
	return all
}

func TestRecordingHoldsWhatWasSolved(t *testing.T) {
	recording := recorded(t, errand+`{"id":"typo","stop":[]}`+"\n{oops\n", "--model", "position", "--work-limit", "77777")
	lines := strings.Split(strings.TrimSpace(recording), "\n")
	require.Len(t, lines, 3)
	var solved struct {
		Request struct{ Options json.RawMessage }
	}
	require.NoError(t, json.Unmarshal([]byte(lines[0]), &solved))
	assert.JSONEq(t, `{"time_limit_ms":60000,"work_limit":77777,"model":"position"}`, string(solved.Request.Options))
	var garbage struct{ Raw []byte }
	require.NoError(t, json.Unmarshal([]byte(lines[2]), &garbage))
	assert.Equal(t, "{oops", string(garbage.Raw))

	replayed := routeseq(t, recording, "replay", "--json", "-")
	assert.Equal(t, []string{"same", "same", "same"}, replayed.verdicts(t))
	assert.Zero(t, replayed.status)
	assert.Contains(t, recorded(t, "no matrix"), `"raw":"bm8gbWF0cml4"`)
}

func TestReplayExitStatus(t *testing.T) {
	good := recorded(t, errand)
	wrong := strings.NewReplacer(`"cost":9`, `"cost":10`, `"lower_bound":9`, `"lower_bound":10`).Replace(good)
	for name, c := range map[string]struct {
		recording string
		flags     []string
		status    int
		says      string
	}{
		"unchanged":      {good, nil, 0, "1 solve: 1 same. 0 regressions."},
		"another search": {good, []string{"--model", "base", "--search", "path"}, 0, "0 regressions."},
		"empty":          {"", nil, 0, "holds no solves"},
		"a false proof":  {good + wrong, nil, 1, `contradiction  line 2, errand\x1b[2J: the new route costs 9, but the recorded answer claims that 10 is optimal`},
		"cut off":        {wrong + good[:50], nil, 2, "line 2 is cut off"},
		"a later format": {strings.Replace(good, `"format":1`, `"format":7`, 1), nil, 2, "has format 7"},
		"no such search": {good, []string{"--search", "magic"}, 2, "--search"},
	} {
		t.Run(name, func(t *testing.T) {
			got := routeseq(t, c.recording, append([]string{"replay", "-"}, c.flags...)...)
			assert.Equal(t, c.status, got.status)
			assert.Contains(t, got.stdout+got.stderr, c.says)
		})
	}
}

func TestReplayUsesTheRecordedMemoryLimit(t *testing.T) {
	for name, c := range map[string]struct {
		asked *int64
		want  int64
	}{"above the default": {new(int64(8 << 30)), 8 << 30}, "none": {nil, 1 << 30}} {
		req := &vrp.Request{Durations: vrp.Matrix{{0}}, Options: vrp.Options{MemoryLimit: c.asked}}
		resp, err := uncappedSolver{memoryLimit: 1 << 30}.Sequence(t.Context(), req)
		require.NoError(t, err)
		assert.Equal(t, c.want, resp.Stats.MemoryLimit, name)
	}
}

func TestOutputsNeverReplaceTheInput(t *testing.T) {
	input, other := filepath.Join(t.TempDir(), "in.json"), filepath.Join(t.TempDir(), "out")
	require.NoError(t, os.WriteFile(input, []byte(errand), 0o600))
	for _, flags := range [][]string{{"--record", input}, {"--report", input}, {"--record", other, "--report", other}} {
		got := routeseq(t, "", append([]string{"solve", input}, flags...)...)
		assert.Equal(t, 2, got.status)
		assert.Contains(t, got.stderr, "would be overwritten")
		assert.Empty(t, got.stdout)
	}
	assert.JSONEq(t, errand, contentsOf(t, input))
	assert.NoFileExists(t, other)
}

func TestReportsOfSolveAndPlan(t *testing.T) {
	path := filepath.Join(t.TempDir(), "report.html")
	routeseq(t, "", "solve", "--clock", "--report", path, "../../docs/examples/bakery.json", "../../docs/examples/clash.json", "missing.json")
	for _, want := range []string{"Map: New order", "Map: Least late order", "07:30", "cannot open the file"} {
		assert.Contains(t, contentsOf(t, path), want)
	}
	routeseq(t, "", "plan", "--iterations", "100", "--report", path, "../../docs/examples/town.vrp")
	assert.Contains(t, contentsOf(t, path), "Map: All vehicles")
}

func TestWorkersRecordAndReplay(t *testing.T) {
	b, err := broker.Start(broker.Options{DataDir: t.TempDir()})
	require.NoError(t, err)
	defer b.Close()
	prepare := func(stdin string, args ...string) *exec.Cmd {
		cmd := command(t, args...)
		cmd.Stdin, cmd.Env = strings.NewReader(stdin), append(cmd.Env, "ROUTESEQ_NATS_URL="+b.URL(), "ROUTESEQ_RECORD=true")
		return cmd
	}
	dir := t.TempDir()
	sent, live, saved := filepath.Join(dir, "sent"), filepath.Join(dir, "live"), filepath.Join(dir, "saved")
	early := finish(t, prepare("", "record", "--out", saved))
	assert.Equal(t, 2, early.status)
	assert.Contains(t, early.stderr, "ROUTESEQ_RECORD=true")
	assert.NoFileExists(t, saved)

	serving := prepare("", "serve")
	require.NoError(t, serving.Start())
	require.Zero(t, finish(t, prepare(errand, "send", "--durable", "--record", sent, "-")).status)
	following := prepare("", "record", "--follow", "--out", live)
	require.NoError(t, following.Start())
	assert.Equal(t, []string{"same"}, finish(t, prepare("", "replay", "--nats", "--json", sent)).verdicts(t))
	require.Eventually(t, func() bool {
		text, _ := os.ReadFile(live)
		return strings.Count(string(text), "\n") == 2
	}, time.Minute, 10*time.Millisecond, "the job and its replay are recorded")
	for _, running := range []*exec.Cmd{following, serving} {
		require.NoError(t, running.Process.Signal(syscall.SIGTERM))
		require.NoError(t, running.Wait())
	}

	assert.Equal(t, "Saved 2 solves.\n", finish(t, prepare("", "record", "--out", saved)).stderr)
	assert.Equal(t, contentsOf(t, live), contentsOf(t, saved))
	assert.Equal(t, []string{"same", "same"}, routeseq(t, "", "replay", "--json", saved).verdicts(t))
}

func TestDemoLeavesAReportAndARecordingThatReplays(t *testing.T) {
	dir, scratch := t.TempDir(), t.TempDir()
	demo := command(t, "demo", "--time-limit", "2s")
	demo.Dir, demo.Env = dir, append(demo.Env, "TMPDIR="+scratch, "ROUTESEQ_SLOTS=not read")
	got := finish(t, demo)
	require.Zero(t, got.status, got.stderr)
	assert.Contains(t, got.stdout, "serve 200 of the 200 customers")
	assert.Contains(t, contentsOf(t, filepath.Join(dir, "routeseq-demo.html")), "Map: All vehicles")
	left, err := os.ReadDir(scratch)
	require.NoError(t, err)
	assert.Empty(t, left, "the broker's data is removed")

	verdicts := routeseq(t, "", "replay", "--json", filepath.Join(dir, "routeseq-demo.jsonl")).verdicts(t)
	assert.Contains(t, verdicts, "same")
	assert.Subset(t, []string{"same", "skipped"}, verdicts)
}
