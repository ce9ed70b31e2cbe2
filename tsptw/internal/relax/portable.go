package relax

import "math"

// The standard library's exp and log differ in the last bit between processors. These do not.

// exp is good to about nine digits for the small arguments that it gets.
func exp(x float64) float64 {
	whole := math.Floor(float64(x*math.Log2E) + 0.5)
	x -= float64(whole * math.Ln2)
	sum := 0.0
	for _, coefficient := range [...]float64{1. / 40320, 1. / 5040, 1. / 720, 1. / 120, 1. / 24, 1. / 6, 1. / 2, 1, 1} {
		sum = float64(sum*x) + coefficient
	}
	return math.Ldexp(sum, int(whole))
}

func log(x float64) float64 {
	fraction, whole := math.Frexp(x)
	y := (fraction - 1) / (fraction + 1)
	sum := 0.0
	for k := 21.0; k > 0; k -= 2 {
		sum = float64(sum*y*y) + 1/k
	}
	return float64(2*y*sum) + float64(float64(whole)*math.Ln2)
}

// decay[k] is exp(-k/decaySteps).
var decay = func() (table [80 * decaySteps]float32) {
	for k := range table {
		table[k] = float32(exp(-float64(k) / decaySteps))
	}
	return table
}()

const decaySteps = 64
