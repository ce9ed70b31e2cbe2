package cp

// Ints is a family of integer variables, each kept as its two bounds.
type Ints struct {
	// Lo and Hi may be read freely. Once propagators are posted, only Raise and Lower change them.
	Lo, Hi          []int64
	Raised, Lowered *Signal
	// Holes, if set, keeps the bounds off values that a variable cannot take.
	Holes Holes

	store *Store
}

// Holes describes domains with gaps.
type Holes interface {
	// Start returns the least allowed value from v up, and LatestStart the greatest from v down.
	Start(i int, v int64) int64
	LatestStart(i int, v int64) int64
}

// NewInts returns n variables from lo to hi.
func (s *Store) NewInts(n int, lo, hi int64) *Ints {
	bounds := make([]int64, 2*n)
	v := &Ints{Lo: bounds[:n:n], Hi: bounds[n:], Raised: s.newSignal(n), Lowered: s.newSignal(n), store: s}
	for i := range n {
		v.Lo[i], v.Hi[i] = lo, hi
	}
	return v
}

// Raise makes variable i at least lo.
func (v *Ints) Raise(i int, lo int64) {
	if lo > v.Lo[i] {
		v.raise(i, lo)
	}
}

// Lower makes variable i at most hi.
func (v *Ints) Lower(i int, hi int64) {
	if hi < v.Hi[i] {
		v.lower(i, hi)
	}
}

func (v *Ints) raise(i int, lo int64) {
	if v.Holes != nil {
		lo = v.Holes.Start(i, lo)
	}
	if lo > v.Hi[i] {
		v.store.Fail()
		return
	}
	v.store.Set(&v.Lo[i], lo)
	v.Raised.fire(i)
}

func (v *Ints) lower(i int, hi int64) {
	if v.Holes != nil {
		hi = v.Holes.LatestStart(i, hi)
	}
	if hi < v.Lo[i] {
		v.store.Fail()
		return
	}
	v.store.Set(&v.Hi[i], hi)
	v.Lowered.fire(i)
}
