package fleet

import "time"

// Options tune one call of Solve. The zero value asks for the defaults.
type Options struct {
	// TimeLimit covers the search and the proofs. Zero is 10 seconds, or no limit when Iterations is given.
	// A small problem finishes sooner.
	TimeLimit time.Duration
	// Iterations limits the ruin-and-recreate steps. Without a time limit or a deadline, the calls get
	// work limits, and the same Iterations and Seed give the same plan unless a call fails.
	Iterations int64
	// Seed drives the search.
	Seed int64
	// From is a plan to start from: the stop ids of each route, in order. If it is feasible the result
	// is never worse. If not, the stops that break a rule or are left out are placed anew.
	From [][]string
	// Concurrency is how many calls to the sequencer may be in flight. Zero is GOMAXPROCS.
	Concurrency int
	// Progress, if set, is called about a hundred times, on the goroutine that called Solve.
	Progress func(Progress)
}

// Progress describes the best plan so far.
type Progress struct {
	// Done is the share of the budget that is spent, from 0 to 1.
	Done     float64
	Cost     float64
	Routes   int
	Unserved int
}
