package bench

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"

	"github.com/routeseq/routeseq/cmd/routeseq/internal/human"
)

// WriteCSV writes a row for each run. The model and the search are the ones that ran.
func WriteCSV(w io.Writer, runs []*Run) error {
	rows := [][]string{{
		"instance", "setting", "stops", "status", "cost", "known", "gap_percent", "bound",
		"fails", "nodes", "work", "solve_ms", "cpu_ms", "stopped_by", "model", "search", "note",
	}}
	for _, r := range runs {
		stats, gap, cpu := r.stats(), "", ""
		if value, ok := r.gap(); ok {
			gap = human.Number(value)
		}
		if r.CPU > 0 {
			cpu = human.Number(milliseconds(r.CPU))
		}
		rows = append(rows, []string{
			inert(r.Name), r.Setting.String(), strconv.Itoa(len(r.Request.Stops)), string(r.Response.Status),
			number(r.Response.Cost, ""), number(r.knownCost(), ""), gap, number(r.Response.LowerBound, ""),
			strconv.FormatInt(stats.Fails, 10), strconv.FormatInt(stats.Nodes, 10), strconv.FormatInt(stats.Work, 10),
			human.Number(stats.SolveMS), cpu, stats.StoppedBy, stats.Model, stats.Search, inert(r.note()),
		})
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// inert keeps a spreadsheet from running text as a formula.
func inert(text string) string {
	text = human.Legible(text)
	if strings.IndexAny(strings.TrimSpace(text), "=+-@") == 0 {
		return "'" + text
	}
	return text
}
