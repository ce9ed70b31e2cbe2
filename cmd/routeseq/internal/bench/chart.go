package bench

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/routeseq/routeseq/cmd/routeseq/internal/human"
)

// The plot's size, in the units of its SVG.
const plotWidth, plotHeight = 640.0, 340.0

// chart shows, for each setting, how many instances were proved within a time each. Time is logarithmic.
type chart struct {
	Width, Height float64
	Times, Counts []tick
	Curves        []curve
	// The time axis runs from 10^first to 10^last milliseconds, and the other up to instances.
	first, last float64
	instances   int
}

type tick struct {
	At    float64
	Label string
}

type curve struct {
	Setting, Path string
	Proved        int
	// Colour and Dash number a style. Together they tell 24 curves apart.
	Colour, Dash int
}

func newChart(summaries []*summary) *chart {
	const colours, dashes, shortest = 8, 3, 1e-3
	c := &chart{Width: plotWidth, Height: plotHeight, instances: 1}
	fastest, slowest := math.Inf(1), shortest
	for _, s := range summaries {
		c.instances = max(c.instances, len(s.times))
		slowest = max(slowest, s.times[len(s.times)-1])
		if len(s.proofs) > 0 {
			fastest = min(fastest, s.proofs[0])
		}
	}
	c.first = math.Floor(math.Log10(max(min(fastest, slowest), shortest)))
	c.last = max(math.Log10(slowest)+0.1, c.first+1)
	c.addTicks()
	for i, s := range summaries {
		c.Curves = append(c.Curves, curve{s.setting, c.steps(s.proofs), len(s.proofs), i % colours, i / colours % dashes})
	}
	return c
}

func (c *chart) x(ms float64) float64 {
	return math.Round(10*plotWidth*max(math.Log10(ms)-c.first, 0)/(c.last-c.first)) / 10
}

func (c *chart) y(count int) float64 {
	return math.Round(10*plotHeight*(1-float64(count)/float64(c.instances))) / 10
}

func (c *chart) steps(proofs []float64) string {
	var path strings.Builder
	fmt.Fprintf(&path, "M0 %v", c.y(0))
	for i, ms := range proofs {
		fmt.Fprintf(&path, "H%vV%v", c.x(ms), c.y(i+1))
	}
	fmt.Fprintf(&path, "H%v", plotWidth)
	return path.String()
}

func (c *chart) addTicks() {
	for power := c.first; power <= c.last; power++ {
		ms := math.Pow10(int(power))
		label := human.Number(ms) + " ms"
		if ms >= 1000 {
			label = human.Number(ms/1000) + " s"
		}
		c.Times = append(c.Times, tick{c.x(ms), label})
	}
	step := roundStep(c.instances)
	// The top tick is the number of instances, so a round one just below it is left out.
	for count := 0; 2*(c.instances-count) > step; count += step {
		c.Counts = append(c.Counts, tick{c.y(count), strconv.Itoa(count)})
	}
	c.Counts = append(c.Counts, tick{0, strconv.Itoa(c.instances)})
}

// roundStep returns 1, 2 or 5 times a power of ten that cuts a count into a handful of parts.
func roundStep(count int) int {
	const mostParts = 7
	for power := 1; ; power *= 10 {
		for _, step := range []int{power, 2 * power, 5 * power} {
			if count <= mostParts*step {
				return step
			}
		}
	}
}
