package engine

// heuristicLane runs the local search. Its share fades while it finds nothing.
type heuristicLane struct {
	*run
}

var heuristicShare, fadeAfter, fadedShare, bigShare = Tune("SH", 4), Tune("FADE", 8), Tune("SHF", 1), Tune("SHB", 16)

func (l *heuristicLane) share() int64 {
	switch {
	case l.heuristic == nil:
		return 0
	case l.best.Route == nil:
		return 4 * int64(heuristicShare)
	case l.stale():
		return int64(fadedShare)
	case l.p.N > 50:
		return int64(bigShare)
	default:
		return int64(heuristicShare)
	}
}

func (l *heuristicLane) step() {
	l.heuristic.Run(max(l.elapsed()/16, int64(1000*l.p.N)))
}

// stale reports whether it is long since a better route was found.
func (r *run) stale() bool { return r.elapsed() > int64(fadeAfter)*(r.improvedAt-r.began) }
