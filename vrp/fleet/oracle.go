package fleet

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/routeseq/routeseq/vrp"
)

// maxCached bounds the memory of a long search.
const maxCached = 1 << 17

// oracle puts questions to a sequencer and remembers the answers by set of stops.
type oracle struct {
	in          *instance
	sequencer   vrp.Sequencer
	concurrency int
	stats       *Stats
	cache       map[string]answer
	work        int64 // counted by the sequencer, in all
	strikes     int   // how many batches in a row had calls and no good answer
}

// answer is what is known about a set of stops.
type answer struct {
	order  []node // the cheapest order, or nil if none is known
	cost   int64
	proved bool          // that the order is optimal, or that there is none
	effort time.Duration // the limit of the call
	work   int64         // what the sequencer counted for it
}

// pace limits a batch of calls.
type pace struct {
	call    time.Duration // the time limit of each
	grace   time.Duration // how much longer it may take, for the network and a worker's backlog
	counted bool          // the call's limit is given as work, not as time
	last    time.Time     // none starts after this
}

func (p pace) options() vrp.Options {
	if p.counted {
		return vrp.Options{WorkLimit: new(int64(p.call / workTime))}
	}
	return vrp.Options{TimeLimitMS: new(float64(p.call.Milliseconds()))}
}

// reply is the outcome of the call for one question.
type reply struct {
	question int
	answer   answer
	err      error
}

func newOracle(in *instance, sequencer vrp.Sequencer, concurrency int, stats *Stats) *oracle {
	if sequencer == nil {
		return nil
	}
	return &oracle{
		in: in, sequencer: sequencer, stats: stats, cache: map[string]answer{},
		concurrency: cmp.Or(concurrency, runtime.GOMAXPROCS(0)),
	}
}

// setKey is the same for every order of the same stops, and for nothing else.
func setKey(stops []node) string {
	key := make([]byte, 0, 2*len(stops))
	for _, stop := range slices.Sorted(slices.Values(stops)) {
		key = binary.BigEndian.AppendUint16(key, uint16(stop))
	}
	return string(key)
}

// proves reports whether no order of the stops costs less than cost. A nil oracle proves nothing.
func (o *oracle) proves(stops []node, cost int64) bool {
	if o == nil {
		return false
	}
	known := o.cache[setKey(stops)]
	return known.proved && known.order != nil && known.cost == cost
}

// ask returns what is known about each list of stops, after calling the sequencer for as many as the pace allows.
func (o *oracle) ask(ctx context.Context, questions [][]node, pace pace) []answer {
	if len(o.cache) > maxCached {
		clear(o.cache)
	}
	answers := make([]answer, len(questions))
	var open []int
	for i, stops := range questions {
		known, cached := o.cache[setKey(stops)]
		answers[i] = known
		if cached && (known.proved || 2*known.effort > pace.call) {
			o.stats.CacheHits++
		} else {
			open = append(open, i)
		}
	}
	replies := o.callAll(ctx, questions, open, pace)
	if len(replies) > 0 {
		o.strikes++
	}
	for _, r := range replies {
		switch {
		case r.err == nil:
			o.strikes = 0
			o.work += r.answer.work
			answers[r.question] = r.answer
			o.cache[setKey(questions[r.question])] = r.answer
		case ctx.Err() == nil:
			o.stats.Failures++
			o.stats.FirstFailure = cmp.Or(o.stats.FirstFailure, r.err.Error())
		}
	}
	return answers
}

// callAll makes the calls for the open questions, several at a time.
func (o *oracle) callAll(ctx context.Context, questions [][]node, open []int, pace pace) []reply {
	var replies []reply
	done := make(chan reply)
	started := 0
	for _, i := range open {
		if started-len(replies) == o.concurrency {
			replies = append(replies, <-done)
		}
		if ctx.Err() != nil || started > 0 && time.Now().After(pace.last) {
			break
		}
		started++
		go func() {
			answer, err := o.call(ctx, questions[i], pace)
			done <- reply{i, answer, err}
		}()
	}
	for len(replies) < started {
		replies = append(replies, <-done)
	}
	o.stats.Calls += started
	return replies
}

// call asks for the best order of the stops. It returns in time even if the sequencer ignores its context.
func (o *oracle) call(ctx context.Context, stops []node, pace pace) (answer, error) {
	ctx, cancel := context.WithTimeout(ctx, pace.call+pace.grace)
	defer cancel()
	request := o.in.request(stops, pace.options())
	var response *vrp.Response
	done := make(chan error, 1)
	go func() {
		var err error
		defer func() {
			// The caller of Solve could not recover a panic on this goroutine.
			if cause := recover(); cause != nil {
				err = fmt.Errorf("the sequencer panicked: %v", cause)
			}
			done <- err
		}()
		response, err = o.sequencer.Sequence(ctx, request)
	}()
	select {
	case <-ctx.Done():
		return answer{}, errors.New("the sequencer did not answer in time")
	case err := <-done:
		if err != nil {
			return answer{}, err
		}
	}
	checked, err := o.in.check(stops, response)
	checked.effort = pace.call
	if err == nil && response.Stats != nil {
		checked.work = response.Stats.Work
	}
	return checked, err
}
