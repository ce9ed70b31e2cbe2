package relax

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestPortableFunctionsMatchTheStandardOnes(t *testing.T) {
	for x := -60.0; x < 60; x += 0.37 {
		assert.InEpsilon(t, math.Exp(x), exp(x), 1e-8)
		assert.InDelta(t, 4*x, log(math.Exp(4*x)), 1e-9)
	}
}

func TestLBFGSFindsAMinimumAgainstItsLimits(t *testing.T) {
	var l lbfgs
	x, lowest := l.reset(3)
	lowest[2] = -1
	centre, steepness := []float64{3, -2, -5}, []float64{1, 20, 2}
	first := l.minimise(40, func(x, gradient []float64) (value float64) {
		for k := range x {
			gradient[k] = 2 * steepness[k] * (x[k] - centre[k])
			value += steepness[k] * (x[k] - centre[k]) * (x[k] - centre[k])
		}
		return value
	})
	assert.InDelta(t, 9+80+50, first, 1e-9)
	assert.InDeltaSlice(t, []float64{3, -2, -1}, x, 0.02)
}

func TestABoundIsNeverRoundedPastAnIntegerThatItDidNotReach(t *testing.T) {
	const scale = Scale(4)
	for scaled, want := range map[int64]int64{-17: -1, 0: 0, 15: 1, 16: 1, 17: 2, inf - 5: inf} {
		assert.Equal(t, want, scale.Bound(scaled), "%d sixteenths", scaled)
	}
}
