package bench

import (
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/routeseq/routeseq/cmd/routeseq/internal/human"
)

// summary sums up the runs of one setting.
type summary struct {
	setting        string
	routed, gapped int
	gapSum         float64
	fails          int64
	cpu            time.Duration
	// times holds every run's solve_ms, and proofs those that ended in a proof. Both ascend.
	times, proofs []float64
}

func summarize(runs []*Run) []*summary {
	var all []*summary
	for _, r := range runs {
		name := r.Setting.String()
		i := slices.IndexFunc(all, func(s *summary) bool { return s.setting == name })
		if i < 0 {
			i, all = len(all), append(all, &summary{setting: name})
		}
		all[i].add(r)
	}
	for _, s := range all {
		slices.Sort(s.times)
		slices.Sort(s.proofs)
	}
	return all
}

func (s *summary) add(r *Run) {
	stats := r.stats()
	s.times = append(s.times, stats.SolveMS)
	s.fails += stats.Fails
	s.cpu += r.CPU
	if r.proved() {
		s.proofs = append(s.proofs, stats.SolveMS)
	}
	if r.checked != nil {
		s.routed++
	}
	if gap, ok := r.gap(); ok {
		s.gapped++
		s.gapSum += gap
	}
}

var summaryHeading = []string{"setting", "instances", "proved", "feasible", "mean gap", "fails", "total time", "median", "longest", "CPU time"}

func (s *summary) cells() []string {
	n, total := len(s.times), 0.0
	for _, ms := range s.times {
		total += ms
	}
	gap, cpu := absent, absent
	if s.gapped > 0 {
		gap = percent(s.gapSum / float64(s.gapped))
	}
	if s.cpu > 0 {
		cpu = human.Milliseconds(milliseconds(s.cpu))
	}
	return []string{
		s.setting, strconv.Itoa(n), strconv.Itoa(len(s.proofs)), strconv.Itoa(s.routed), gap, strconv.FormatInt(s.fails, 10),
		human.Milliseconds(total), human.Milliseconds((s.times[(n-1)/2] + s.times[n/2]) / 2), human.Milliseconds(s.times[n-1]), cpu,
	}
}

// absent fills a cell that has no value.
const absent = "-"

var runHeading = []string{"instance", "setting", "stops", "status", "cost", "known", "gap", "bound", "fails", "time", "note"}

func (r *Run) cells() []string {
	gap := absent
	if value, ok := r.gap(); ok {
		gap = percent(value)
	}
	return []string{
		human.Legible(r.Name), r.Setting.String(), strconv.Itoa(len(r.Request.Stops)), string(r.Response.Status),
		number(r.Response.Cost, absent), number(r.knownCost(), absent), gap, number(r.Response.LowerBound, absent),
		strconv.FormatInt(r.stats().Fails, 10), human.Milliseconds(r.stats().SolveMS), human.Legible(r.note()),
	}
}

func (r *Run) knownCost() *float64 {
	if r.Known == nil {
		return nil
	}
	return &r.Known.Cost
}

// findings lists the runs that are wrong, failed or better than known, so that a long table hides none.
func findings(runs []*Run) []string {
	var lines []string
	for _, r := range runs {
		line := fmt.Sprintf("%s, %s: %s", r.Name, r.Setting, r.note())
		switch {
		case r.Wrong != "" || r.Response.Error != nil:
		case r.beatsKnown():
			line += fmt.Sprintf(", %s against %s, and checked", human.Number(r.checked.value), human.Number(r.Known.Cost))
		default:
			continue
		}
		lines = append(lines, human.Legible(line))
	}
	return lines
}

func number(value *float64, otherwise string) string {
	if value == nil {
		return otherwise
	}
	return human.Number(*value)
}

func percent(value float64) string {
	return fmt.Sprintf("%.3f%%", value)
}

func milliseconds(d time.Duration) float64 {
	return float64(d) / float64(time.Millisecond)
}
