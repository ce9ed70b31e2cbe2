package tsptw

import (
	"fmt"
	"slices"
)

// InputError says what is wrong with an Instance or with Options.
type InputError struct {
	// Field is a path such as "Stops[3].Windows[0]" or "Search".
	Field  string
	Reason string
}

// Error returns the field and the reason.
func (e *InputError) Error() string {
	return "tsptw: " + e.Field + ": " + e.Reason
}

func malformed(field, format string, args ...any) error {
	return &InputError{Field: field, Reason: fmt.Sprintf(format, args...)}
}

var (
	models   = []Model{ModelAuto, ModelBase, ModelBoolean, ModelPosition}
	searches = []Search{SearchAuto, SearchLayered, SearchPath, SearchNogoods, SearchMinDom, SearchPesant, SearchImpact, SearchInflection}
)

func (o Options) validate() error {
	switch needed, branchesOn := o.Search.needs(); {
	case o.Model != "" && !slices.Contains(models, o.Model):
		return malformed("Model", "%.40q is no model; use one of %v", o.Model, models)
	case o.Search != "" && !slices.Contains(searches, o.Search):
		return malformed("Search", "%.40q is no search; use one of %v", o.Search, searches)
	case needed != "" && o.model() != needed:
		return malformed("Search", "%s branches on %s, so it needs the %s model, not %s", o.Search, branchesOn, needed, o.Model)
	case o.WorkLimit < 0:
		return malformed("WorkLimit", "must not be negative, but is %d", o.WorkLimit)
	case o.MemoryLimit < 0:
		return malformed("MemoryLimit", "must not be negative, but is %d", o.MemoryLimit)
	}
	return nil
}
