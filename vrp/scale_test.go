package vrp

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestUnitsRoundTheShortestDecimal(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 20000 {
		s := scale(math.Pow10(rng.IntN(maxDecimals + 1)))
		// Decimals that end in 5 are the ties, and long ones are where a float's own error shows.
		digits := 5 * rng.Int64N(1<<(1+rng.IntN(56)))
		x, err := strconv.ParseFloat(strconv.FormatInt(digits, 10)+"e-"+strconv.Itoa(rng.IntN(9)), 64)
		require.NoError(t, err)
		if x*float64(s) >= maxUnits {
			continue
		}
		exact, _ := new(big.Rat).SetString(decimal(x))
		want := exact.Mul(exact, big.NewRat(int64(s), 1)).FloatString(0)
		require.Equal(t, want, strconv.FormatInt(s.units(x), 10), "%v at %v", x, s)
		require.Equal(t, -s.units(x), s.units(-x))
	}
}
