// Package vrp is the planner's face of routeseq: a Request for one vehicle goes
// to a Sequencer, which answers with the best order of its stops.
package vrp

import "context"

// Sequencer orders one vehicle's stops, in this process or through NATS.
//
// Every status, StatusError included, is a Response with a nil error; an error
// means that no response was obtained. A context's deadline returns the best route so far.
type Sequencer interface {
	Sequence(ctx context.Context, req *Request) (*Response, error)
}
