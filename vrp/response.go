package vrp

// Response answers a Request. A field that its Status does not have is nil.
type Response struct {
	ID        string            `json:"id"`
	VehicleID string            `json:"vehicle_id"`
	Status    Status            `json:"status"`
	Objective Objective         `json:"objective,omitzero"`
	Meta      map[string]string `json:"meta,omitzero"`
	// Cost is the objective's value for Sequence.
	Cost *float64 `json:"cost,omitzero"`
	// LowerBound is a cost that no route beats. It equals Cost when the status is Optimal.
	LowerBound *float64 `json:"lower_bound,omitzero"`
	// Sequence holds the stop ids in visiting order. A feasible given order stays unless strictly beaten.
	Sequence []string  `json:"sequence,omitzero"`
	Schedule []Visit   `json:"schedule,omitzero"`
	Totals   *Totals   `json:"totals,omitzero"`
	Input    *Input    `json:"input,omitzero"`
	Conflict *Conflict `json:"conflict,omitzero"`
	Fallback *Fallback `json:"fallback,omitzero"`
	Error    *Error    `json:"error,omitzero"`
	Stats    *Stats    `json:"stats,omitzero"`
	// Version names the build that answered.
	Version string `json:"version"`
}

// Status says what a Response proves.
type Status string

// The statuses.
const (
	StatusOptimal    Status = "optimal"    // the route is proved best
	StatusFeasible   Status = "feasible"   // the best route found within the budget
	StatusInfeasible Status = "infeasible" // proved impossible
	StatusUnknown    Status = "unknown"    // the budget ended with neither a route nor a proof
	StatusError      Status = "error"      // not solved
)

// Visit is one line of a timetable, each time as early as possible.
type Visit struct {
	ID        string  `json:"id"`
	Arrival   float64 `json:"arrival"`
	Wait      float64 `json:"wait"`
	Start     float64 `json:"start"`
	Departure float64 `json:"departure"`
}

// Totals sums up a route.
type Totals struct {
	Departure  float64 `json:"departure"`
	Finish     float64 `json:"finish"`
	TravelTime float64 `json:"travel_time"`
	Service    float64 `json:"service"`
	Wait       float64 `json:"wait"`
	// Distance is nil when the request has no distances.
	Distance *float64 `json:"distance,omitzero"`
	// LatestDeparture is the latest departure that keeps this order and this finish.
	LatestDeparture float64 `json:"latest_departure"`
}

// Input judges the order in which the stops were given.
type Input struct {
	Feasible bool `json:"feasible"`
	// Cost is nil when the given order is not feasible.
	Cost *float64 `json:"cost,omitzero"`
}

// Conflict is a set of stops that no route serves together, whichever other stops it adds or leaves out.
type Conflict struct {
	Stops []string `json:"stops"`
	// Minimal is true only when, for each member, a real route serves the rest.
	Minimal bool   `json:"minimal"`
	Message string `json:"message"`
}

// Fallback is the least late order found that keeps every rule but the clock's.
type Fallback struct {
	Sequence []string    `json:"sequence"`
	Schedule []LateVisit `json:"schedule"`
	// FinishLate is the time past the end of the shift.
	FinishLate float64 `json:"finish_late"`
	// Late is the sum of FinishLate and the lateness of every visit.
	Late float64 `json:"late"`
}

// LateVisit is a Visit that may start after its last window has closed.
type LateVisit struct {
	Visit
	Late float64 `json:"late"`
}

// Error says why a request was not solved.
type Error struct {
	Code ErrorCode `json:"code"`
	// Field is a path such as "stops[3].windows[0]", or empty when no one field is at fault.
	Field   string `json:"field"`
	Message string `json:"message"`
}

// Error returns the field, if any, and the message.
func (e *Error) Error() string {
	if e.Field == "" {
		return e.Message
	}
	return e.Field + ": " + e.Message
}

// ErrorCode is the kind of an Error.
type ErrorCode string

// The error codes.
const (
	CodeInvalid  ErrorCode = "invalid"
	CodeTooLarge ErrorCode = "too_large"
	CodeBusy     ErrorCode = "busy"
	CodeExpired  ErrorCode = "expired"
	CodeInternal ErrorCode = "internal"
)

// Stats describes how a solve went.
type Stats struct {
	Model  string `json:"model"`
	Search string `json:"search"`
	Nodes  int64  `json:"nodes"`
	Fails  int64  `json:"fails"`
	// Work is the counted work. As a work limit it reproduces this response.
	Work int64 `json:"work"`
	// MemoryLimit is the cap that the search ran under, in bytes.
	MemoryLimit int64   `json:"memory_limit"`
	SolveMS     float64 `json:"solve_ms"`
	// StoppedBy is "proof", "time", "work", "memory" or "cancel".
	StoppedBy string `json:"stopped_by"`
}
