package main

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/routeseq/routeseq/adapter/wire"
	"github.com/routeseq/routeseq/vrp"
)

// asCommand makes the test binary run main, so that tests drive the real command in a process of its own.
const asCommand = "RUN_AS_ROUTESEQ"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
		return
	}
	os.Exit(m.Run())
}

// command prepares routeseq with these arguments and none of the developer's own settings.
// It is killed when the test ends. Append to Env to set a variable.
func command(t *testing.T, args ...string) *exec.Cmd {
	t.Helper()
	self, err := os.Executable()
	require.NoError(t, err)
	cmd := exec.CommandContext(t.Context(), self, args...)
	for _, variable := range os.Environ() {
		if !strings.HasPrefix(variable, "ROUTESEQ_") {
			cmd.Env = append(cmd.Env, variable)
		}
	}
	// The race detector would sleep for a second at each exit.
	cmd.Env = append(cmd.Env, asCommand+"=1", "GORACE=atexit_sleep_ms=0")
	return cmd
}

// outcome is what a finished command left.
type outcome struct {
	stdout, stderr string
	status         int
}

// finish runs a prepared command to its end.
func finish(t *testing.T, cmd *exec.Cmd) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); !errors.As(err, new(*exec.ExitError)) {
		require.NoError(t, err)
	}
	return outcome{stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

// routeseq runs the command with this standard input.
func routeseq(t *testing.T, stdin string, args ...string) outcome {
	t.Helper()
	cmd := command(t, args...)
	cmd.Stdin = strings.NewReader(stdin)
	return finish(t, cmd)
}

// responses reads the output of --json.
func (o outcome) responses(t *testing.T) []*vrp.Response {
	t.Helper()
	var all []*vrp.Response
	for line := range strings.Lines(o.stdout) {
		resp, err := wire.DecodeResponse([]byte(line))
		require.NoError(t, err, line)
		all = append(all, resp)
	}
	return all
}
