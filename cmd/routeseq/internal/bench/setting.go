package bench

import (
	"cmp"
	"slices"
	"strings"

	"github.com/routeseq/routeseq/vrp"
)

// Setting is one way to solve. What it leaves empty is up to each request.
type Setting struct {
	Model, Search               string
	WeightedCircuit, UpperBound *bool
}

// Grid lists the values to combine. In Models and Searches, "all" stands for the paper's.
type Grid struct {
	Models, Searches            []string
	WeightedCircuit, UpperBound []bool
}

// Settings returns every combination, valid or not.
func (g Grid) Settings() []Setting {
	var settings []Setting
	for _, model := range names(g.Models, "base", "boolean", "position") {
		for _, search := range names(g.Searches, "path", "nogoods", "min_dom", "pesant", "impact", "inflection") {
			for _, weighted := range switches(g.WeightedCircuit) {
				for _, bounded := range switches(g.UpperBound) {
					settings = append(settings, Setting{model, search, weighted, bounded})
				}
			}
		}
	}
	return settings
}

func names(given []string, all ...string) []string {
	if len(given) == 0 {
		return []string{""}
	}
	var list []string
	for _, name := range given {
		if name = strings.TrimSpace(name); name == "all" {
			list = append(list, all...)
		} else {
			list = append(list, name)
		}
	}
	return distinct(list)
}

func switches(given []bool) []*bool {
	if len(given) == 0 {
		return []*bool{nil}
	}
	var list []*bool
	for _, on := range distinct(given) {
		list = append(list, &on)
	}
	return list
}

func distinct[T comparable](values []T) []T {
	var kept []T
	for _, value := range values {
		if !slices.Contains(kept, value) {
			kept = append(kept, value)
		}
	}
	return kept
}

// String returns a name such as "boolean/min_dom -wc +ub", for the two switches off and on.
func (s Setting) String() string {
	return cmp.Or(s.Model, "auto") + "/" + cmp.Or(s.Search, "auto") + mark(s.WeightedCircuit, "wc") + mark(s.UpperBound, "ub")
}

func mark(on *bool, name string) string {
	switch {
	case on == nil:
		return ""
	case *on:
		return " +" + name
	default:
		return " -" + name
	}
}

// Apply overrides a request's options.
func (s Setting) Apply(o *vrp.Options) {
	o.Model, o.Search = cmp.Or(s.Model, o.Model), cmp.Or(s.Search, o.Search)
	o.WeightedCircuit, o.UpperBound = cmp.Or(s.WeightedCircuit, o.WeightedCircuit), cmp.Or(s.UpperBound, o.UpperBound)
}
