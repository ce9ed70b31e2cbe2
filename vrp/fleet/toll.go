package fleet

// toll is the price at which the search may overload a vehicle for a while. When the vehicles are
// nearly full, good plans are far apart except through overloaded ones. The zero value allows none.
type toll struct {
	price float64 // per unit of load
	floor float64
}

// Prices in mean legs per full vehicle. The floor is 1.
const (
	firstToll = 100
	maxToll   = 1e5
)

// The price falls four times as fast as it rises, so that about one plan in five is feasible.
const (
	tollRise = 1.004
	tollFall = 1.016
)

func newToll(meanLeg float64, capacity int64) toll {
	floor := meanLeg / float64(max(1, capacity))
	return toll{price: firstToll * floor, floor: floor}
}

func (t *toll) open() bool {
	return t.price > 0
}

// on returns the charge for a change of the overload.
func (t *toll) on(overload int64) int64 {
	const limit = float64(never / 2)
	charge := t.price * float64(overload)
	switch {
	case charge > limit:
		return int64(limit)
	case charge < -limit:
		return -int64(limit)
	}
	return int64(charge)
}

func (t *toll) adapt(overloaded bool) {
	if overloaded {
		t.price = min(t.price*tollRise, maxToll*t.floor)
	} else {
		t.price = max(t.price/tollFall, t.floor)
	}
}

func (in *instance) overload(load int64) int64 {
	return max(0, load-in.capacity)
}
