package record

// mostAhead is how many results may wait behind one slow line.
const mostAhead = 1024

// outcome is what a line yields. A fatal one ends the replay.
type outcome struct {
	result Result
	err    error
	fatal  bool
}

// pipeline runs lines side by side and delivers their outcomes in order.
type pipeline struct {
	queue   []*task
	running int
	// finished has room for every task that may be running.
	finished chan *task
}

type task struct {
	outcome
	collected bool
}

func (p *pipeline) start(work func() outcome) {
	t := new(task)
	p.queue, p.running = append(p.queue, t), p.running+1
	go func() {
		t.outcome = work()
		p.finished <- t
	}()
}

// deliverUntilFewer waits until fewer tasks than limit are running. It reports whether the replay goes on.
func (p *pipeline) deliverUntilFewer(limit int, yield func(Result, error) bool) bool {
	for p.running >= limit || len(p.queue) >= mostAhead {
		p.collect()
		for ; len(p.queue) > 0 && p.queue[0].collected; p.queue = p.queue[1:] {
			if t := p.queue[0]; !yield(t.result, t.err) || t.fatal {
				return false
			}
		}
	}
	return true
}

func (p *pipeline) collect() {
	(<-p.finished).collected = true
	p.running--
}

// abandon waits for the tasks that are still running, and drops their outcomes.
func (p *pipeline) abandon() {
	for p.running > 0 {
		p.collect()
	}
}
