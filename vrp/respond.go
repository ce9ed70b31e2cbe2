package vrp

import (
	"strings"
	"unicode"

	"github.com/routeseq/routeseq/tsptw"
)

var statuses = [...]Status{
	tsptw.Unknown:    StatusUnknown,
	tsptw.Feasible:   StatusFeasible,
	tsptw.Optimal:    StatusOptimal,
	tsptw.Infeasible: StatusInfeasible,
}

// respond translates a result back into the caller's ids and numbers.
func (j *job) respond(result *tsptw.Result) *Response {
	resp := echo(j.req)
	resp.Status, resp.Objective = statuses[result.Status], j.objective
	resp.Input = &Input{Feasible: result.GivenFeasible}
	if result.GivenFeasible {
		resp.Input.Cost = j.cost(result.GivenCost)
	}
	if result.Status == tsptw.Feasible || result.Status == tsptw.Optimal {
		resp.Sequence, resp.Cost, resp.LowerBound = j.ids(result.Route), j.cost(result.Cost), j.cost(result.LowerBound)
		resp.Schedule, resp.Totals = j.timetable(result.Route)
	}
	if result.Conflict != nil {
		resp.Conflict = &Conflict{Stops: j.ids(result.Conflict.Stops), Minimal: result.Conflict.Minimal, Message: j.explain(result.Conflict)}
	}
	if result.Fallback != nil {
		resp.Fallback = j.lateTimetable(result.Fallback)
	}
	stats := &result.Stats
	resp.Stats = &Stats{
		Model: string(stats.Model), Search: string(stats.Search),
		Nodes: stats.Nodes, Fails: stats.Fails, Work: stats.Work, StoppedBy: stats.StoppedBy,
	}
	return resp
}

func (j *job) cost(units int64) *float64 {
	switch j.objective {
	case Distance:
		return new(j.distance.number(units))
	case FinishTime:
		return new(j.clock.time(units))
	default:
		return new(j.clock.number(units))
	}
}

func (j *job) ids(nodes []int) []string {
	ids := make([]string, len(nodes))
	for k, node := range nodes {
		ids[k] = j.stop(node).ID
	}
	return ids
}

func (j *job) explain(conflict *tsptw.Conflict) string {
	return conflict.Explain(tsptw.Wording{
		Stop: func(node int) string { return stopName(j.stop(node).ID) },
		Time: func(moment int64) string { return decimal(j.clock.time(moment)) },
		Load: func(dimension int, amount int64) string { return decimal(j.loads[dimension].number(amount)) },
	})
}

// stopName writes an id so that it reads as a name in a sentence, and cannot disturb a terminal or a log.
func stopName(id string) string {
	isOdd := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("-_./", r)
	}
	switch {
	case len(id) > longestQuote || strings.ContainsFunc(id, isOdd):
		return quote(id)
	case !strings.ContainsFunc(id, unicode.IsLetter):
		return "stop " + id
	default:
		return id
	}
}
