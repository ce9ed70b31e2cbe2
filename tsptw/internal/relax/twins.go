package relax

import (
	"math/bits"
	"slices"
)

// mergeTwins redirects the arcs into states that have the same node and the same ways on to one of them.
// The paths stay the same, and the next sweep deletes the other states.
func (g *Diagram) mergeTwins() bool {
	g.renamed = resized(g.renamed, len(g.node))
	table := resized(g.smoother.coreState, 1<<bits.Len(uint(len(g.node)*3/2)))
	clear(table)
	g.smoother.coreState = table
	mask := uint64(len(table) - 1)
	for state := len(g.node) - 1; state >= 0; state-- {
		if g.pause(state, 5) {
			return false
		}
		arcs, hash := g.Arcs(int32(state)), uint64(g.node[state])
		for k := range arcs {
			arcs[k].To = g.renamed[arcs[k].To]
			hash = (hash ^ uint64(arcs[k].To)<<10) * 0x9e3779b97f4a7c15
		}
		slot := hash >> 32 & mask
		for table[slot] != 0 && (g.node[table[slot]] != g.node[state] || !slices.Equal(g.Arcs(table[slot]), arcs)) {
			slot = (slot + 1) & mask
		}
		if table[slot] == 0 {
			table[slot] = int32(state)
		}
		g.renamed[state] = table[slot]
	}
	return true
}
