package engine

import (
	"github.com/routeseq/routeseq/tsptw/internal/model"
	"github.com/routeseq/routeseq/tsptw/internal/search"
)

const layered = "layered"

// choose settles what the settings leave open. The position model prunes a little more, but never measurably
// enough to pay for itself, on narrow windows or on wide ones. So it is chosen only where the search needs it.
func choose(settings Settings) (kind model.Kind, strategy string) {
	kind, strategy = model.Kind(settings.Model), settings.Search
	if strategy == "" || strategy == "auto" {
		strategy = layered
	}
	switch {
	case kind != "" && kind != "auto":
	case strategy == string(search.Inflection):
		kind = model.Position
	default:
		kind = model.Boolean
	}
	return kind, strategy
}
