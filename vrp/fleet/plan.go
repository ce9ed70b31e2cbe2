package fleet

import "github.com/routeseq/routeseq/vrp"

// Plan says which vehicle serves which stops, and in what order. Every route in it keeps every rule.
type Plan struct {
	// Cost is the sum of the routes' costs.
	Cost float64 `json:"cost"`
	// Routes holds one route per vehicle used.
	Routes   []Route    `json:"routes"`
	Unserved []Unserved `json:"unserved"`
	// Input judges Options.From, and is nil without it. A feasible plan serves every stop.
	Input *vrp.Input `json:"input,omitzero"`
	Stats Stats      `json:"stats"`
}

// Route is one vehicle's day.
type Route struct {
	// Stops holds the stop ids in visiting order.
	Stops []string `json:"stops"`
	// Cost is the distance, or the driving time when the problem has no distances.
	Cost float64 `json:"cost"`
	// Load is the sum of the stops' demands.
	Load float64 `json:"load"`
	// Optimal is true when the sequencer proved that no order of these stops costs less.
	Optimal bool `json:"optimal"`
	// Schedule has one line per stop, each time as early as possible.
	Schedule []vrp.Visit `json:"schedule"`
	Totals   vrp.Totals  `json:"totals"`
}

// Unserved is a stop that is on no route.
type Unserved struct {
	ID string `json:"id"`
	// Reason says why, in plain words.
	Reason string `json:"reason"`
}

// Stats describes how the planning went.
type Stats struct {
	// Iterations counts the ruin-and-recreate steps.
	Iterations int64 `json:"iterations"`
	// Calls counts the requests to the sequencer.
	Calls int `json:"calls"`
	// CacheHits counts the requests saved because the same set of stops had been answered before.
	CacheHits int `json:"cache_hits"`
	// Reordered counts the routes that the sequencer made cheaper.
	Reordered int `json:"reordered"`
	// Inserted counts the stops that joined a route thanks to the sequencer's new order for it.
	Inserted int `json:"inserted"`
	// Failures counts the calls that failed, took too long or gave an answer that was wrong.
	Failures int `json:"failures"`
	// FirstFailure describes the first of them.
	FirstFailure string `json:"first_failure,omitzero"`
}

// Proved counts the routes whose order is proved optimal.
func (p *Plan) Proved() int {
	proved := 0
	for _, r := range p.Routes {
		if r.Optimal {
			proved++
		}
	}
	return proved
}
