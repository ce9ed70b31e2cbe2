package fleet

import (
	"math"
	"strconv"

	"github.com/routeseq/routeseq/vrp"
)

const (
	// never stands for an open side of a window and for no limit on the load.
	never int64 = 1 << 58
	// noLeg is the length of a forbidden leg: too long even for a window that never closes.
	noLeg int64 = 1 << 60
)

// unit is how many of the planner's integers make one of the caller's units: a power of ten.
type unit float64

func (u unit) whole(v float64) int64 {
	if v == vrp.NoLeg() {
		return noLeg
	}
	return int64(math.Round(v * float64(u)))
}

// side converts one side of a window.
func (u unit) side(v *float64, absent int64) int64 {
	if v == nil {
		return absent
	}
	return u.whole(*v)
}

func (u unit) real(v int64) float64 {
	if v == noLeg {
		return vrp.NoLeg()
	}
	return float64(v) / float64(u)
}

func (u unit) text(v int64) string {
	return plain(u.real(v))
}

// plain writes a number without an exponent.
func plain(v float64) string {
	return strconv.FormatFloat(v, 'f', -1, 64)
}

// gauge finds the unit for a family of numbers that are added to and compared with each other.
type gauge struct {
	decimals     int
	amount, edge float64 // the largest term of a sum, and the largest bound on one
}

const maxDecimals = 6

func (g *gauge) addAmount(v float64) {
	if v != vrp.NoLeg() {
		g.refine(v)
		g.amount = max(g.amount, v)
	}
}

func (g *gauge) addBounds(bounds ...*float64) {
	for _, v := range bounds {
		if v != nil {
			g.refine(*v)
			g.edge = max(g.edge, math.Abs(*v))
		}
	}
}

func (g *gauge) refine(v float64) {
	for ; g.decimals < maxDecimals; g.decimals++ {
		if u := math.Pow10(g.decimals); math.Round(v*u)/u == v {
			return
		}
	}
}

// unit keeps as many decimals as leave a sum of that many terms exact in a float64.
func (g *gauge) unit(terms int) unit {
	decimals := g.decimals
	for decimals > 0 && (g.edge+float64(float64(terms)*g.amount))*math.Pow10(decimals) >= 1<<53 {
		decimals--
	}
	return unit(math.Pow10(decimals))
}
