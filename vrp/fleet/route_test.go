package fleet

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheInsertionTestAgreesWithDrivingTheRoute(t *testing.T) {
	verdicts := map[bool]int{}
	for seed := range uint64(100) {
		p := wilderness(seed)
		p.Capacity = 0
		in := newInstance(p)
		r, _ := in.evaluate(nil)
		for stop := node(1); int(stop) <= in.stops(); stop++ {
			next := r
			for position := range r.legs {
				order := slices.Insert(r.appendStops(nil), position, stop)
				var stops []Stop
				for _, n := range order {
					stops = append(stops, p.Stops[n-1])
				}
				cost, _ := drive(p, stops, sideOr(p.Shift[0], 0))
				fits := in.fits(stop, &r.legs[position])
				require.Equal(t, !math.IsInf(cost, 1), fits, "seed %d, order %v", seed, order)
				verdicts[fits]++
				if fits {
					next = route{legs: slices.Clone(r.legs), cost: r.cost, load: r.load}
					in.splice(&next, position, stop)
					fresh, _ := in.evaluate(order)
					require.Equal(t, fresh, next, "seed %d, order %v", seed, order)
				}
			}
			r = next
		}
	}
	assert.Greater(t, min(verdicts[true], verdicts[false]), 500)
}

func TestEveryStepLeavesTheBooksInOrder(t *testing.T) {
	overloaded := 0
	for seed := range uint64(30) {
		p := wilderness(seed)
		if seed%3 == 0 || len(p.Stops) == 0 {
			p = town(seed, 25)
		}
		s := newSearch(newInstance(p), 0)
		s.start(nil)
		for step := range 150 {
			if step == 50 {
				s.toll = toll{price: 0.1}
			}
			if step%5 == 0 && !s.toll.open() {
				s.squeeze()
			} else {
				s.anneal(30)
			}
			routeOf, total := slices.Repeat([]int32{nowhere}, len(s.sites)), score{unserved: s.stops()}
			for i, r := range s.routes {
				stops := r.appendStops(nil)
				fresh, feasible := s.evaluate(stops)
				require.True(t, feasible && r.load == fresh.load && slices.Equal(fresh.legs, r.legs))
				for _, stop := range stops {
					routeOf[stop] = int32(i)
				}
				total = score{total.unserved - len(stops), total.cost + fresh.cost, total.overload + max(0, r.load-s.capacity)}
			}
			require.Equal(t, routeOf, s.routeOf)
			require.Equal(t, total, s.score)
			require.Zero(t, s.bestScore.overload)
			if total.overload > 0 {
				require.True(t, s.toll.open())
				overloaded++
			}
		}
	}
	assert.Positive(t, overloaded)
}
