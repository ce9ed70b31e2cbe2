package bench

import (
	"context"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/routeseq/routeseq/cmd/routeseq/internal/batch"
	"github.com/routeseq/routeseq/vrp"
)

// Bench is an experiment: every instance under every setting.
type Bench struct {
	Suite
	Sequencer vrp.Sequencer
	Settings  []Setting
	// Concurrency is how many instances are solved at a time. At 1, nothing else runs during a solve.
	Concurrency int
	// Prepare sets the budget of a request.
	Prepare func(*vrp.Request)
	// Solved is called after each solve, and Judged with each instance's runs, in order. Never two calls at once.
	Solved func()
	Judged func([]*Run)
}

// Run returns the runs in order. When the context ends it returns those of the
// instances that were finished, since a solve that is cut short measures nothing.
func (b *Bench) Run(ctx context.Context) ([]*Run, error) {
	var (
		mu       sync.Mutex
		all      []*Run
		finished = make([][]*Run, len(b.Instances))
		next     int
	)
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(b.Concurrency)
	for i, in := range b.Instances {
		group.Go(func() error {
			runs, err := b.runInstance(groupCtx, in, &mu)
			mu.Lock()
			defer mu.Unlock()
			for finished[i] = runs; next < len(finished) && finished[next] != nil; next++ {
				all = append(all, finished[next]...)
				b.Judged(finished[next])
			}
			return err
		})
	}
	err := group.Wait()
	return all, err
}

func (b *Bench) runInstance(ctx context.Context, in *Instance, mu *sync.Mutex) ([]*Run, error) {
	var runs []*Run
	for _, setting := range b.Settings {
		run, err := b.solve(ctx, in, setting)
		if err != nil {
			return nil, err
		}
		runs = append(runs, run)
		mu.Lock()
		b.Solved()
		mu.Unlock()
	}
	judge(runs)
	return runs, nil
}

func (b *Bench) solve(ctx context.Context, in *Instance, setting Setting) (*Run, error) {
	run := &Run{Instance: in, Setting: setting}
	if ctx.Err() != nil {
		return nil, batch.ErrInterrupted
	}
	if in.Err != nil {
		run.Response = vrp.ErrorResponse(in.Request, in.Err)
		return run, nil //nolint:nilerr // an unreadable instance is a row of the table, and the others go on
	}
	req := *in.Request
	b.Prepare(&req)
	setting.Apply(&req.Options)

	before := processCPU()
	resp, err := b.Sequencer.Sequence(ctx, &req)
	if b.Concurrency == 1 {
		run.CPU = processCPU() - before
	}
	if ctx.Err() != nil {
		err = batch.ErrInterrupted
	}
	if err != nil {
		return nil, err
	}
	run.Response = batch.Result{Entry: in.Entry, Response: resp}.Located()
	return run, nil
}
