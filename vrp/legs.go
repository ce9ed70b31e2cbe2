package vrp

import "github.com/routeseq/routeseq/tsptw"

// survey sums up the legs of a matrix that a route could use.
type survey struct {
	// scale holds every decimal of those legs.
	scale scale
	// total is the sum of the longest leg out of each node, which no route exceeds.
	total float64
}

func (j *job) survey(m Matrix) survey {
	s := survey{scale: wholeUnits}
	for _, from := range j.locations[:j.end()] {
		if from != nowhere {
			s.addRow(m[from], from, j.targets())
		}
	}
	return s
}

func (s *survey) addRow(row []float64, from int, targets []int) {
	longest, scale := 0.0, s.scale
	for _, to := range targets {
		leg := row[to]
		if to == from || leg > maxUnits {
			continue
		}
		if leg > longest {
			longest = leg
		}
		if scale < finestScale && !scale.holds(leg) {
			scale = scale.refined(leg)
		}
	}
	s.scale, s.total = scale, s.total+longest
}

// targets returns the locations that a leg can lead to: those of the nodes from 1 on, less an open end.
func (j *job) targets() []int {
	if j.locations[j.end()] == nowhere {
		return j.locations[1:j.end()]
	}
	return j.locations[1:]
}

// longestLeg returns the greatest entry that a route could use, with its place.
func (j *job) longestLeg(m Matrix) (leg float64, from, to int) {
	for _, row := range j.locations[:j.end()] {
		for _, column := range j.targets() {
			if row != nowhere && row != column && m[row][column] != NoLeg() && m[row][column] > leg {
				leg, from, to = m[row][column], row, column
			}
		}
	}
	return leg, from, to
}

func totalTooLarge(x float64) *Error {
	return invalid("", "%s is too large: a route's total could pass 2^53", decimal(x))
}

// translateLegs fills the instance's matrices. The clock must be set.
func (j *job) translateLegs() *Error {
	n := len(j.locations)
	if j.req.Distances != nil {
		legs := j.survey(j.req.Distances)
		var fits bool
		if j.distance, fits = legs.scale.fitted(legs.total, n); !fits {
			leg, from, to := j.longestLeg(j.req.Distances)
			return totalTooLarge(leg).under("distances[%d][%d]", from, to)
		}
	}
	j.legs = resized(j.legs, 2*n*n)
	j.instance.Travel = j.legs[:n*n]
	if j.objective != FinishTime {
		j.instance.Cost = j.legs[n*n:]
	}
	for node := range n {
		j.translateRow(node, j.legs[node*n:][:n], j.legs[(n+node)*n:][:n])
	}
	return nil
}

func (j *job) translateRow(node int, travel, cost []int64) {
	j.scaleRow(node, travel, j.req.Durations, j.clock.scale)
	if j.req.Distances == nil {
		copy(cost, travel)
	} else {
		j.scaleRow(node, cost, j.req.Distances, j.distance)
	}
	service, byDistance := j.service[node], j.objective == Distance
	for to, driving := range travel {
		if driving == tsptw.NoLeg || cost[to] == tsptw.NoLeg {
			travel[to] = tsptw.NoLeg
			continue
		}
		travel[to] = driving + service
		if !byDistance {
			cost[to] = driving
		}
	}
}

// scaleRow writes the legs from one node to every node.
func (j *job) scaleRow(node int, legs []int64, m Matrix, s scale) {
	from := j.locations[node]
	if from == nowhere || node == j.end() {
		clear(legs)
		return
	}
	legs[0], legs[j.end()] = 0, 0
	row, targets := m[from], j.targets()
	legs = legs[1:][:len(targets)]
	for k, to := range targets {
		switch leg := row[to]; {
		case to == from:
			legs[k] = 0
		case leg > maxUnits:
			legs[k] = tsptw.NoLeg
		default:
			units, sure := s.quickUnits(leg)
			if !sure {
				units = s.unitsByDigits(leg)
			}
			legs[k] = units
		}
	}
}

// travel returns the time from the start of service at one node to the arrival at another, or tsptw.NoLeg.
func (j *job) travel(from, to int) int64 {
	return j.instance.Travel[from*len(j.locations)+to]
}

// legDistance returns the length of an allowed leg between two nodes.
func (j *job) legDistance(fromNode, toNode int) int64 {
	from, to := j.locations[fromNode], j.locations[toNode]
	if from == to || from == nowhere || to == nowhere {
		return 0
	}
	return j.distance.units(j.req.Distances[from][to])
}
