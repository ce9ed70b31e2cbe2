// Routeseq orders one vehicle's stops within their time windows and proves the order best,
// in this process or through NATS. Run "routeseq --help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/routeseq/routeseq/cmd/routeseq/internal/human"
)

// exitStatus is the error of a command that has already said what went wrong.
// Any other error exits with exitBadInput.
type exitStatus int

const (
	exitOK exitStatus = iota
	// exitFailed: a request got no route, or a check found a regression.
	exitFailed
	// exitBadInput: an invalid or too large request, bad usage or no broker.
	exitBadInput
)

func (exitStatus) Error() string { return "" }

// with returns what a command should: nil if all went well, else the status and any error to print.
func (s exitStatus) with(err error) error {
	if s == exitOK {
		return err
	}
	return errors.Join(err, s)
}

func main() {
	// The first signal asks a command to finish; a second one ends the process as usual.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)

	err := newRootCommand().ExecuteContext(ctx)
	if err == nil {
		return
	}
	prefix := "routeseq: "
	for line := range strings.Lines(strings.TrimSpace(err.Error())) {
		fmt.Fprintln(os.Stderr, prefix+human.Legible(strings.ReplaceAll(strings.TrimSuffix(line, "\n"), "\t", "  ")))
		prefix = ""
	}
	status, ok := errors.AsType[exitStatus](err)
	if !ok {
		status = exitBadInput
	}
	os.Exit(int(status))
}
