package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/routeseq/routeseq/adapter/record"
	"github.com/routeseq/routeseq/cmd/routeseq/internal/batch"
	"github.com/routeseq/routeseq/cmd/routeseq/internal/report"
)

// outputFlags name the files that a batch leaves.
type outputFlags struct {
	report, record string
}

func (f *outputFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.report, "report", "", "draw maps and timelines in this HTML `file`")
	cmd.Flags().StringVar(&f.record, "record", "", "save the requests and responses in this `file`, for replay")
}

// open creates the files before any solve, so that a bad path wastes none.
func (f *outputFlags) open(inputs []string, clock bool) ([]sink, error) {
	var sinks []sink
	if f.record != "" {
		file, err := createOutput("--record", f.record, inputs...)
		if err != nil {
			return nil, err
		}
		sinks = append(sinks, recordSink{file})
	}
	if f.report != "" {
		file, err := createOutput("--report", f.report, append([]string{f.record}, inputs...)...)
		if err != nil {
			return nil, err
		}
		page := &report.Page{Clock: clock}
		if len(inputs) == 1 && inputs[0] != "-" {
			page.Title = filepath.Base(inputs[0])
		}
		sinks = append(sinks, reportSink{file, page})
	}
	return sinks, nil
}

// createOutput refuses to overwrite a file that the command also uses.
func createOutput(flag, path string, inUse ...string) (*os.File, error) {
	if target, err := os.Stat(path); err == nil && target.Mode().IsRegular() {
		for _, other := range inUse {
			info, err := os.Stat(other)
			if other == "-" {
				info, err = os.Stdin.Stat()
			}
			if err == nil && os.SameFile(target, info) {
				return nil, fmt.Errorf("%s: %s is also another file of this command, and would be overwritten", flag, path)
			}
		}
	}
	file, err := os.Create(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", flag, err)
	}
	return file, nil
}

// recordSink writes each line at once, so that a killed run leaves what it had solved.
type recordSink struct{ *os.File }

func (s recordSink) Add(r batch.Result) error {
	entry := record.Entry{Time: time.Now(), Request: r.Request, Response: r.Response}
	if r.Err != nil {
		entry.Request, entry.Raw = nil, r.Body
	}
	line, err := entry.Line()
	if err == nil {
		_, err = s.Write(line)
	}
	return err
}

type reportSink struct {
	file *os.File
	page *report.Page
}

func (s reportSink) Add(r batch.Result) error {
	s.page.Add(r.Request, r.Located())
	return nil
}

func (s reportSink) Close() error {
	return errors.Join(s.page.Write(s.file), s.file.Close())
}
