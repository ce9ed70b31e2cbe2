package conflict

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/routeseq/routeseq/tsptw/internal/budget"
)

// explainWork bounds what an explanation may work out that the solve has not.
const explainWork = 1 << 22

// Wording turns the solver's nodes and numbers into the caller's.
type Wording struct {
	Stop func(node int) string
	Time func(moment int64) string
	Load func(dimension int, amount int64) string
}

// Explain says in plain words why no route serves the conflict that Shrink returned.
// Where the reason is no single fact, it shows how one order fails: that of the example route, if there is one.
func (f *Finder) Explain(words Wording, example []int) string {
	// The solve is over, so this has a small budget of its own.
	r := *f.rules
	r.budget, r.columns = budget.New(context.Background(), time.Time{}, explainWork), slices.Clone(r.columns)
	e := explainer{oracle: newOracle(f.p, &r, 0), words: words, stops: f.stops}

	wish := only(example, r.marked(e.stops))
	if example == nil {
		wish = slices.Clone(e.stops)
		slices.SortStableFunc(wish, func(a, b int) int { return cmp.Compare(f.p.Close[a], f.p.Close[b]) })
	}
	order, cycle := r.sorted(wish)
	if cycle != nil {
		return e.cycle(cycle)
	}
	if clash := e.findLoadClash(e.stops); clash != nil {
		return e.overload(clash)
	}
	if message := e.everyOrder(order); message != "" {
		return message
	}
	return e.oneOrder(order)
}

type explainer struct {
	*oracle
	words Wording
	stops []int
}

func (e explainer) cycle(cycle []int) string {
	if len(cycle) == 1 {
		return fmt.Sprintf("%s must come after itself", e.name(cycle[0]))
	}
	links, locked := make([]string, len(cycle)), false
	for k, stop := range cycle {
		earlier := cycle[(k+1)%len(cycle)]
		links[k], locked = e.link(earlier, stop), locked || !e.follows(stop, earlier)
	}
	if locked {
		return "the locked order goes against an after rule: " + list(links)
	}
	return "the after rules form a cycle: " + list(links)
}

func (e explainer) link(earlier, stop int) string {
	if e.follows(stop, earlier) {
		return fmt.Sprintf("%s must come after %s", e.name(stop), e.name(earlier))
	}
	return fmt.Sprintf("%s is locked ahead of %s", e.name(earlier), e.name(stop))
}

func (e explainer) overload(clash *loadClash) string {
	load, limit := e.words.Load(clash.dimension, clash.load), e.limit(clash.dimension, clash.load)
	if clash.node == 0 {
		return fmt.Sprintf("the vehicle is overloaded at departure: its load is %s, %s", load, limit)
	}
	when := "after " + e.names(e.stops)
	if others := slices.DeleteFunc(slices.Clone(e.stops), func(stop int) bool { return stop == clash.node }); clash.node != e.end && len(others) > 0 {
		when = fmt.Sprintf("after %s, served with %s,", e.name(clash.node), e.names(others))
	}
	if clash.load < 0 {
		return fmt.Sprintf("the vehicle carries too little: %s the load is at most %s, %s", when, load, limit)
	}
	return fmt.Sprintf("the vehicle is overloaded: %s the load is at least %s, %s", when, load, limit)
}

// limit names the limit that a load breaks.
func (e explainer) limit(dimension int, load int64) string {
	limit := "below zero"
	if load >= 0 {
		limit = "above the capacity of " + e.words.Load(dimension, e.p.Capacity[dimension])
	}
	if len(e.p.Capacity) > 1 {
		limit += fmt.Sprintf(" in load[%d]", dimension)
	}
	return limit
}

func (e explainer) name(node int) string {
	switch node {
	case 0:
		return "the start"
	case e.end:
		return "the end"
	default:
		return e.words.Stop(node)
	}
}

func (e explainer) names(nodes []int) string {
	return list(e.each(nodes))
}

func (e explainer) each(nodes []int) []string {
	names := make([]string, len(nodes))
	for k, node := range nodes {
		names[k] = e.name(node)
	}
	return names
}

// list joins items as prose, and counts those past the first few.
func list(items []string) string {
	const most = 8
	if len(items) > most {
		items = append(items[:most-1:most-1], fmt.Sprintf("%d more", len(items)-most+1))
	}
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
	return strings.Join(items, "")
}
