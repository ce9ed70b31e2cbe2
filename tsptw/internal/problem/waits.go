package problem

import "github.com/routeseq/routeseq/tsptw/internal/reuse"

// LegsWithWaits returns the travel times, each lengthened to the time from the last start at its tail to the first at
// its head. No schedule within those starts changes by that, but a sum of legs now sees the waits that they force.
func (p *Problem) LegsWithWaits(earliest, latest []int64) []int64 {
	legs, longest := reuse.Make[int64](len(p.Travel)), LongestLeg(p.N)
	for i := range p.N {
		for j, travel := range p.Travel[i*p.N:][:p.N] {
			legs[i*p.N+j] = max(travel, min(earliest[j]-latest[i], longest))
		}
	}
	return legs
}
