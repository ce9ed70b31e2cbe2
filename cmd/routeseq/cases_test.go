package main

import (
	"encoding/json"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/routeseq/routeseq/vrp"
)

// goldenCase restates a mistake that is easy to make in a solver, with the right answer.
type goldenCase struct {
	Name, Why string
	Request   json.RawMessage
	Expect    struct {
		Status             vrp.Status
		Cost               *float64
		Sequence, Conflict []string
		Starts             []float64
		Field              string
	}
}

func goldenCases(t *testing.T) []goldenCase {
	file, err := os.Open("testdata/cases.jsonl")
	require.NoError(t, err)
	defer file.Close()
	lines := json.NewDecoder(file)
	lines.DisallowUnknownFields() // or an expectation could go unchecked
	var cases []goldenCase
	for lines.More() {
		var c goldenCase
		require.NoError(t, lines.Decode(&c))
		cases = append(cases, c)
	}
	require.Len(t, cases, 23)
	return cases
}

func (c goldenCase) check(t *testing.T, resp *vrp.Response) {
	want := c.Expect
	assert.Equal(t, c.Name, resp.ID)
	require.Equal(t, want.Status, resp.Status, c.Why)
	assert.Equal(t, want.Cost, resp.Cost, c.Why)
	assert.Equal(t, want.Cost, resp.LowerBound, c.Why)
	if want.Sequence != nil {
		assert.Equal(t, want.Sequence, resp.Sequence, c.Why)
	}
	for i, start := range want.Starts {
		assert.Equal(t, start, resp.Schedule[i].Start, c.Why)
	}
	switch want.Status {
	case vrp.StatusInfeasible:
		assert.ElementsMatch(t, want.Conflict, resp.Conflict.Stops, c.Why)
		assert.True(t, resp.Conflict.Minimal)
		assert.Positive(t, resp.Fallback.Late)
	case vrp.StatusError:
		assert.Equal(t, want.Field, resp.Error.Field, c.Why)
	}
}

func TestGoldenCases(t *testing.T) {
	statuses := map[vrp.Status]int{vrp.StatusOptimal: 0, vrp.StatusInfeasible: 1, vrp.StatusError: 2}
	for _, c := range goldenCases(t) {
		t.Run(c.Name, func(t *testing.T) {
			out := routeseq(t, string(c.Request), "solve", "--json", patient, "-")
			responses := out.responses(t)
			require.Len(t, responses, 1)
			c.check(t, responses[0])
			assert.Equal(t, statuses[c.Expect.Status], out.status)
		})
	}
}

func TestGoldenCasesInOneBatchUnderEachModel(t *testing.T) {
	cases := goldenCases(t)
	var batch strings.Builder
	for _, c := range cases {
		batch.WriteString(string(c.Request) + "\n")
	}
	for _, model := range []string{"base", "boolean", "position"} {
		t.Run(model, func(t *testing.T) {
			out := routeseq(t, batch.String(), "solve", "--json", patient, "--model", model, "--search", "path", "-")
			responses := out.responses(t)
			require.Len(t, responses, len(cases))
			for i, c := range cases {
				c.check(t, responses[i])
			}
			assert.Equal(t, 2, out.status, "the highest that applies")
		})
	}
}
