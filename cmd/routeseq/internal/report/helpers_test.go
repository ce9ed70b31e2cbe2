package report_test

import (
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/routeseq/routeseq/cmd/routeseq/internal/report"
	"github.com/routeseq/routeseq/vrp"
	"github.com/routeseq/routeseq/vrp/fleet"
)

// ring puts the depot and the stops on a circle, and gives the first two stops in the wrong order.
func ring(stops int) *vrp.Request {
	req := &vrp.Request{Vehicle: vrp.Vehicle{Start: new(0), End: new(0)}}
	for i := range stops + 1 {
		y, x := math.Sincos(2 * math.Pi * float64(i) / float64(stops+1))
		req.Coordinates = append(req.Coordinates, [2]float64{1000 * x, 1000 * y})
		req.Stops = append(req.Stops, vrp.Stop{ID: "s" + strconv.Itoa(i), Location: i, Service: 100})
	}
	req.Stops = req.Stops[1:]
	req.Stops[0], req.Stops[1] = req.Stops[1], req.Stops[0]
	for _, from := range req.Coordinates {
		var row []float64
		for _, to := range req.Coordinates {
			row = append(row, math.Round(math.Hypot(to[0]-from[0], to[1]-from[1])))
		}
		req.Durations = append(req.Durations, row)
	}
	return req
}

// fleetProblem needs a vehicle for every two stops.
func fleetProblem(ids ...string) *fleet.Problem {
	req := ring(len(ids))
	problem := &fleet.Problem{Capacity: 2, Durations: req.Durations, Coordinates: req.Coordinates}
	for i, id := range ids {
		problem.Stops = append(problem.Stops, fleet.Stop{ID: id, Location: i + 1, Demand: 1, Service: 100})
	}
	return problem
}

func plan(t *testing.T, problem *fleet.Problem) *fleet.Plan {
	t.Helper()
	plan, err := fleet.Solve(t.Context(), vrp.Solver{}, problem, fleet.Options{Iterations: 200})
	require.NoError(t, err)
	return plan
}

func solve(t *testing.T, req *vrp.Request) *vrp.Response {
	t.Helper()
	req.Options.WorkLimit = new(int64(10_000_000))
	resp, err := vrp.Solver{}.Sequence(t.Context(), req)
	require.NoError(t, err)
	return resp
}

func render(t *testing.T, page interface{ Write(w io.Writer) error }) string {
	t.Helper()
	var out strings.Builder
	require.NoError(t, page.Write(&out))
	_, body, _ := strings.Cut(out.String(), "<body>")
	require.NotRegexp(t, `NaN|Inf\b|ZgotmplZ`, body)
	return out.String()
}

func drawAnswer(t *testing.T, req *vrp.Request, resp *vrp.Response) string {
	t.Helper()
	var page report.Page
	page.Add(req, resp)
	return render(t, &page)
}

func draw(t *testing.T, req *vrp.Request) string {
	t.Helper()
	return drawAnswer(t, req, solve(t, req))
}

// drawReversed draws a long route without a search: the answer is the given order backwards.
func drawReversed(t *testing.T, req *vrp.Request) string {
	t.Helper()
	req.Locked = len(req.Stops)
	resp := solve(t, req)
	req.Locked = 0
	slices.Reverse(req.Stops)
	return drawAnswer(t, req, resp)
}
