package record

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"
	"sync/atomic"

	"github.com/routeseq/routeseq/adapter/wire"
	"github.com/routeseq/routeseq/vrp"
)

// Options change how a recording is replayed. The zero value replays it as recorded, one line at a time.
type Options struct {
	// Model and Search, when set, replace those of every request.
	Model, Search string
	// Concurrency is how many lines are solved at a time. Results keep the order of the lines.
	Concurrency int
}

// Result is the outcome of one line.
type Result struct {
	// Line counts from 1.
	Line int
	// ID is the request's id.
	ID      string
	Verdict Verdict
	// Reason says in plain words what changed. It is empty for Same.
	Reason   string
	Recorded *vrp.Response
	// Replayed is nil for Skipped.
	Replayed *vrp.Response
}

// Replay solves each line of a recording again and yields its verdict, holding only a few lines in memory.
//
// A line from the sequencer's own build, with no option replaced, runs under its recorded work and
// memory limit and no clock, so that it gives the same answer. Other lines run under their own limits.
//
// A damaged line yields an error, and the replay goes on. It ends with an error at an unknown
// format, when the sequencer gives no answer, and when the context ends.
func Replay(ctx context.Context, recording io.Reader, sequencer vrp.Sequencer, options Options) iter.Seq2[Result, error] {
	return func(yield func(Result, error) bool) {
		ctx, cancel := context.WithCancel(ctx)
		slots := max(options.Concurrency, 1)
		lines := &pipeline{finished: make(chan *task, slots)}
		defer lines.abandon()
		defer cancel()

		r := &replayer{sequencer: sequencer, options: options}
		r.build.Store(new(vrp.Version()))
		for s, err := range read(recording) {
			lines.start(func() outcome {
				if err != nil {
					return outcome{result: Result{Line: s.line}, err: err}
				}
				return r.replay(ctx, s)
			})
			if !lines.deliverUntilFewer(slots, yield) {
				return
			}
		}
		lines.deliverUntilFewer(1, yield)
	}
}

type replayer struct {
	sequencer vrp.Sequencer
	options   Options
	// build is the version that last answered. Workers behind NATS need not run this process's build.
	build atomic.Pointer[string]
}

func (r *replayer) replay(ctx context.Context, s solve) outcome {
	result := Result{Line: s.line, ID: s.response.ID, Recorded: s.response}
	if accidental(s.response) {
		result.Verdict, result.Reason = Skipped, "was "+describe(s.response)
		return outcome{result: result}
	}
	replayed, err := r.answer(ctx, s)
	// An answer that the context cut short must not pass for a regression.
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return outcome{result: result, err: fmt.Errorf("line %d was not replayed: %w", s.line, err), fatal: true}
	}
	result.Replayed = replayed
	result.Verdict, result.Reason = judge(s.response, replayed)
	if was, now := s.response.Stats, replayed.Stats; result.Verdict == Worse && was != nil && now != nil && now.MemoryLimit < was.MemoryLimit {
		result.Reason += fmt.Sprintf("; the memory limit was %d bytes and is now %d", was.MemoryLimit, now.MemoryLimit)
	}
	return outcome{result: result}
}

func (r *replayer) answer(ctx context.Context, s solve) (*vrp.Response, error) {
	req, fault := wire.DecodeRequest(s.body)
	if fault != nil {
		if was := s.response.Error; was != nil && sameCause(was.Message, fault.Message) {
			fault.Message = was.Message
		}
		return vrp.ErrorResponse(req, fault), nil
	}
	req.Options.Model = cmp.Or(r.options.Model, req.Options.Model)
	req.Options.Search = cmp.Or(r.options.Search, req.Options.Search)

	exact := r.reproducible(s.response, *r.build.Load())
	resp, err := r.ask(ctx, *req, s.response, exact)
	if err == nil && r.reproducible(s.response, resp.Version) != exact {
		// Only an answer shows which build is asked, and this one was not the build expected.
		return r.ask(ctx, *req, s.response, !exact)
	}
	return resp, err
}

// sameCause looks past the place in brackets that ends a refusal: a body that came
// from a file was refused with the file's name and line, which its bytes do not hold.
func sameCause(recorded, replayed string) bool {
	cause, _, _ := strings.Cut(replayed, " (line ")
	return strings.HasPrefix(recorded, cause+" (")
}

func (r *replayer) reproducible(recorded *vrp.Response, build string) bool {
	return r.options.Model == "" && r.options.Search == "" &&
		build != "" && recorded.Version == build && recorded.Stats != nil && recorded.Stats.Work > 0
}

func (r *replayer) ask(ctx context.Context, req vrp.Request, recorded *vrp.Response, exact bool) (*vrp.Response, error) {
	if exact {
		req.Options.TimeLimitMS, req.Options.WorkLimit = nil, &recorded.Stats.Work
		if recorded.Stats.MemoryLimit > 0 {
			req.Options.MemoryLimit = &recorded.Stats.MemoryLimit
		}
	}
	resp, err := r.sequencer.Sequence(ctx, &req)
	if err != nil {
		return nil, err
	}
	if resp == nil {
		return nil, errors.New("the sequencer returned no response")
	}
	if err := checkResponse(resp); err != nil {
		return nil, fmt.Errorf("the sequencer's response is damaged: %w", err)
	}
	if accidental(resp) && resp.Error.Code != vrp.CodeInternal {
		return nil, resp.Error
	}
	r.build.Store(&resp.Version)
	return resp, nil
}
