package tsptw

import "math"

const (
	// NoLeg in Instance.Travel forbids that leg.
	NoLeg int64 = -1
	// Never as a closing time or a deadline is no limit.
	Never int64 = math.MaxInt64
)

// Instance is one route to be ordered. Node 0 is the start, nodes 1 to n are the
// stops in their given order, and node n+1 is the end.
//
// The clock starts at 0. No route may reach 2^53 in time, cost or load, judged by the longest leg out
// of each node. The diagonal, the legs into the start and the legs out of the end are never read.
type Instance struct {
	// Stops[k] describes node k+1.
	Stops []Stop
	// Travel holds (n+2)² times, row by row, each including the service at the node that is left.
	Travel []int64
	// Cost has the shape of Travel and is what the route minimises. Nil minimises the finish time.
	Cost []int64
	// Deadline is the latest arrival at the end, or Never. Zero is a deadline like any other.
	Deadline int64
	// Capacity limits the load in each dimension. The load never goes below zero either.
	Capacity []int64
	// Load is on board at the start, one value per dimension of Capacity. Nil is zeros.
	Load []int64
	// Locked is how many leading stops keep their places.
	Locked int
}

// Stop holds the rules of one node.
type Stop struct {
	// Windows bound the start of service. They are ascending and disjoint; none is any time.
	Windows []Window
	// After lists the nodes that must be visited earlier.
	After []int
	// Load is the signed change of load, one value per dimension. Nil is zeros.
	Load []int64
}

// Window is a span of time, both ends included.
type Window struct {
	Open, Close int64
}
