// Package fleetfile reads fleet problems in the VRPLIB and Solomon formats, and reads and writes .sol plans.
package fleetfile

import (
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/routeseq/routeseq/adapter/format"
	"github.com/routeseq/routeseq/vrp/fleet"
)

// maxBytes holds the full matrix of the largest problem.
const maxBytes = 256 << 20

// ReadProblem reads either format, told apart by content; the path "-" is stdin.
// The stops' ids are their numbers in a .sol file.
func ReadProblem(path string, stdin io.Reader) (*fleet.Problem, error) {
	return read(path, stdin, parseProblem)
}

// ReadPlan reads the routes of a .sol file for a problem; the path "-" is stdin.
func ReadPlan(path string, stdin io.Reader, problem *fleet.Problem) ([][]string, error) {
	return read(path, stdin, func(text string) ([][]string, error) { return parsePlan(text, problem) })
}

func read[T any](path string, source io.Reader, parse func(string) (T, error)) (parsed T, err error) {
	if path == "-" {
		path = "stdin"
	} else {
		file, err := os.Open(path)
		if err != nil {
			return parsed, err
		}
		defer file.Close()
		source = file
	}
	var text strings.Builder
	if _, err := io.Copy(&text, io.LimitReader(format.Text(source), maxBytes+1)); err != nil {
		return parsed, err
	}
	if text.Len() > maxBytes {
		return parsed, fmt.Errorf("%s: larger than %d MiB", path, maxBytes>>20)
	}
	if parsed, err = parse(text.String()); err != nil {
		return parsed, fmt.Errorf("%s: %w", path, err)
	}
	return parsed, nil
}
