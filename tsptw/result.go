package tsptw

import (
	"strconv"

	"github.com/routeseq/routeseq/tsptw/internal/conflict"
)

// Status says what a Result proves.
type Status int

// The statuses.
const (
	Unknown    Status = iota // the budget ended with neither a route nor a proof
	Feasible                 // the best route found within the budget
	Optimal                  // the route is proved best
	Infeasible               // proved impossible
)

// String returns "unknown", "feasible", "optimal" or "infeasible".
func (s Status) String() string {
	switch s {
	case Feasible:
		return "feasible"
	case Optimal:
		return "optimal"
	case Infeasible:
		return "infeasible"
	default:
		return "unknown"
	}
}

// Result is the outcome of Solve.
type Result struct {
	Status Status
	// Route lists the stops' nodes in visiting order when the status is Feasible or Optimal.
	Route []int
	// Cost is the cost of Route, and no route costs less than LowerBound.
	Cost, LowerBound int64
	// GivenFeasible says whether the stops keep every rule as they are numbered. GivenCost is then their cost.
	GivenFeasible bool
	GivenCost     int64
	// Conflict explains the status Infeasible, and is nil otherwise.
	Conflict *Conflict
	// Fallback is, for Infeasible and Unknown, the least late order found that keeps every rule but the
	// windows and the deadline, or nil. A stop reached after its last window is served on arrival.
	Fallback []int
	Stats    Stats
}

// Stats describes how a solve went.
type Stats struct {
	// Model and Search are the ones that ran, never auto.
	Model  Model
	Search Search
	// Nodes counts the decisions taken or labels expanded, and Fails the dead ends.
	Nodes, Fails int64
	// Work as a WorkLimit reproduces this result.
	Work int64
	// StoppedBy is "proof", "time", "work", "memory" or "cancel".
	StoppedBy string
}

// Conflict is a set of stops that no route serves together, whichever other stops it adds or leaves out.
// On such a route After and Locked bind only among the stops served.
type Conflict struct {
	// Stops holds their nodes, ascending. It is empty if even a route with no stops fails.
	Stops []int
	// Minimal is true only when, for each of them, a real route serves the rest.
	Minimal bool

	finder  *conflict.Finder
	example []int
}

// Wording turns nodes and numbers into the caller's own terms. A nil function writes the plain number.
type Wording struct {
	Stop func(node int) string
	Time func(moment int64) string
	Load func(dimension int, amount int64) string
}

// Explain says in plain words why no route serves a conflict that Solve returned.
func (c *Conflict) Explain(words Wording) string {
	if c.finder == nil {
		return ""
	}
	if words.Stop == nil {
		words.Stop = func(node int) string { return "stop " + strconv.Itoa(node) }
	}
	if words.Time == nil {
		words.Time = func(moment int64) string { return strconv.FormatInt(moment, 10) }
	}
	if words.Load == nil {
		words.Load = func(_ int, amount int64) string { return strconv.FormatInt(amount, 10) }
	}
	return c.finder.Explain(conflict.Wording(words), c.example)
}
