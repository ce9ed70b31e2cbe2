package relax

import (
	"slices"

	"github.com/routeseq/routeseq/tsptw/internal/bitset"
)

// Duals are Lagrangian prices for two rules that every route keeps: it enters each node once,
// and each cluster of stops at least once.
type Duals struct {
	scale    Scale
	price    []int64
	clusters []cluster
}

type cluster struct {
	members bitset.Set
	// price is never negative.
	price int64
	// idle counts the moves of the prices that have begun with this one at zero.
	idle int
}

// prices applies Duals to the legs. A path earns the price of each node and cluster that it enters,
// and constant is what a route is sure to earn.
type prices struct {
	Duals
	domains *Domains
	// legs holds the priced cost of each leg, row by row: inf if the domains have lost it.
	legs     []int64
	constant int64
	// around lists the clusters that hold each node, and claim is their prices plus the node's.
	around [][]int32
	claim  []int64
}

func newPrices(d *Domains, start Duals) prices {
	return prices{Duals: start, domains: d, legs: make([]int64, d.N*d.N), around: make([][]int32, d.N), claim: make([]int64, d.N)}
}

// most caps a price. A path may earn every cluster's price at every step, and the sum must stay far below inf.
func (p *prices) most() int64 { return 4 * priceLimit(p.domains.N) / int64(1+p.maxClusters()) }

func (p *prices) maxClusters() int { return 2 * p.domains.N }

// reprice brings the legs up to date with the prices and the domains.
func (p *prices) reprice(limit int64) {
	d, n, most := p.domains, p.domains.N, p.most()
	p.constant = 0
	for node := 1; node < n; node++ {
		p.price[node] = min(max(p.price[node], -most), most)
		p.around[node], p.claim[node] = p.around[node][:0], p.price[node]
		p.constant += p.price[node]
	}
	for k := range p.clusters {
		c := &p.clusters[k]
		c.price = min(max(c.price, 0), most)
		if p.constant += c.price; c.price > 0 {
			for node := range c.members.All() {
				p.around[node], p.claim[node] = append(p.around[node], int32(k)), p.claim[node]+c.price
			}
		}
	}
	for i := range n - 1 {
		legs, next := p.legs[i*n:][:n], d.Next.Row(i)
		for j := range legs {
			legs[j] = inf
		}
		for j := range next.All() {
			legs[j] = p.scale.leg(d.Cost[i*n+j], limit) - p.claim[j]
		}
		// A leg within a cluster does not enter it.
		for _, k := range p.around[i] {
			c := &p.clusters[k]
			for j := range next.Common(c.members) {
				legs[j] += c.price
			}
		}
		d.Budget.Spend(n/2 + next.Count()*(2+len(p.around[i])/2) + 8*len(p.around[i]))
	}
}

// Owed returns what a route at its start is sure to earn.
func (p *prices) Owed() int64 { return p.constant }

// Settled returns by how much visiting node lowers that, when the given nodes are then left.
func (p *prices) Settled(node int, unvisited bitset.Set) int64 {
	settled := p.price[node]
	for _, k := range p.around[node] {
		if c := &p.clusters[k]; !c.members.Intersects(unvisited) {
			settled += c.price
		}
	}
	p.domains.Budget.Spend(3 * len(p.around[node]))
	return settled
}

// addCluster starts pricing a set of stops, unless it is priced already or there is no room.
func (p *prices) addCluster(members bitset.Set) {
	p.domains.Budget.Spend(2 * len(p.clusters))
	if len(p.clusters) < p.maxClusters() && !slices.ContainsFunc(p.clusters, func(c cluster) bool { return slices.Equal(c.members, members) }) {
		p.clusters = append(p.clusters, cluster{members: slices.Clone(members)})
	}
}

// shift adds a multiple of the steps to the prices of the nodes and then of the clusters.
func (p *prices) shift(steps []int64, multiple int64) {
	for k, step := range steps {
		if k < len(p.price) {
			p.price[k] += multiple * step
		} else {
			p.clusters[k-len(p.price)].price += multiple * step
		}
	}
}

// dropIdleClusters forgets the clusters that have had their chance to earn a price.
func (p *prices) dropIdleClusters() {
	for k := range p.clusters {
		if c := &p.clusters[k]; c.price > 0 {
			c.idle = 0
		} else {
			c.idle++
		}
	}
	p.clusters = slices.DeleteFunc(p.clusters, func(c cluster) bool { return c.idle > 1 })
}
