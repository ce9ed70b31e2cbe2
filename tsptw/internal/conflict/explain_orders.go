package conflict

import (
	"fmt"
	"slices"
	"strings"
)

// everyOrder explains a conflict that has only one or two possible orders, by how each runs out of time
// even on shortest paths. It returns nothing if that is not the whole reason.
func (e explainer) everyOrder(order []int) string {
	if len(order) > 2 && !e.isForced(order) || !e.measure(order, explainWork) {
		return ""
	}
	reason := e.tooLate(order)
	if reason == "" {
		return ""
	}
	if e.isForced(order) {
		return e.heading(order) + reason
	}
	if reversed := e.tooLate([]int{order[1], order[0]}); reversed != "" {
		return fmt.Sprintf("%s clash in either order: %s; %s", e.names(e.stops), reason, reversed)
	}
	return ""
}

func (e explainer) isForced(order []int) bool {
	for k := 1; k < len(order); k++ {
		if !e.mustPrecede(order[k-1], order[k]) {
			return false
		}
	}
	return true
}

// heading names the rule that leaves the stops only one order.
func (e explainer) heading(order []int) string {
	switch miss := e.firstDelay(e.route(order), e.shortest); {
	case len(order) > 1 && order[0] <= e.p.Locked:
		locked := slices.DeleteFunc(slices.Clone(order), func(stop int) bool { return stop > e.p.Locked })
		return fmt.Sprintf("the locked order cannot work with %s first: ", e.names(locked))
	case len(order) > 1:
		return fmt.Sprintf("the after rules put %s in that order: ", e.names(order))
	case miss.arrival > never && len(order) == 1:
		return e.name(order[0]) + " is cut off: "
	case miss.arrival > never, miss.position <= len(order):
		return ""
	case len(order) == 1:
		return fmt.Sprintf("the shift is too short for %s: ", e.name(order[0]))
	default:
		return "the shift is too short even with no stops: "
	}
}

func (e explainer) shortest(from, to int) int64 {
	return e.columns[to][from]
}

// tooLate says where an order runs out of time on shortest paths, if it does.
func (e explainer) tooLate(order []int) string {
	route := e.route(order)
	miss := e.firstDelay(route, e.shortest)
	if miss == nil {
		return ""
	}
	previous, node := route[miss.position-1], route[miss.position]
	if miss.arrival > never {
		return fmt.Sprintf("no allowed legs lead from %s to %s", e.name(previous), e.name(node))
	}
	event, after := "arrival", " from the start"
	if node == e.end {
		event, after = "finish", ""
	}
	if previous != 0 {
		after = " after " + e.name(previous)
	}
	if direct := e.firstDelay(route, e.travel); direct == nil || *direct != *miss {
		return fmt.Sprintf("%s, but even by way of other stops the %s%s is no earlier than %s", e.closing(node), event, after, e.words.Time(miss.arrival))
	}
	return fmt.Sprintf("%s, but the earliest %s%s is %s", e.closing(node), event, after, e.words.Time(miss.arrival))
}

func (e explainer) closing(node int) string {
	if node == e.end {
		return "the shift ends at " + e.words.Time(e.p.Close[node])
	}
	return fmt.Sprintf("%s closes at %s", e.name(node), e.words.Time(e.p.Close[node]))
}

// oneOrder explains any conflict by example. The order keeps After and Locked, so it must break another rule.
func (e explainer) oneOrder(order []int) string {
	route := e.route(order)
	heading := "no route serves " + e.names(e.stops)
	switch {
	case len(order) == 0:
		return "no route leads from the start to the end: " + e.failure(route)
	case len(order) == 1:
		return fmt.Sprintf("%s, whichever stops it adds: served alone, %s", heading, e.failure(route))
	case e.onlyShiftBreaks(route):
		heading = "the shift is too short for " + e.names(e.stops)
	}
	example := "in one order"
	if len(order) <= fewStops {
		example = "in the order " + strings.Join(e.each(order), ", ")
	}
	return fmt.Sprintf("%s together%s: for example, %s, %s", heading, e.lockedNote(), example, e.failure(route))
}

// onlyShiftBreaks reports whether a route would be real but for the end of the shift.
func (e explainer) onlyShiftBreaks(route []int) bool {
	miss := e.firstDelay(route, e.travel)
	return miss != nil && route[miss.position] == e.end && miss.arrival < never && e.p.KeepsLoad(route)
}

func (e explainer) lockedNote() string {
	locked := slices.DeleteFunc(slices.Clone(e.stops), func(stop int) bool { return stop > e.p.Locked })
	if len(locked) == 0 {
		return ""
	}
	return fmt.Sprintf(", with %s locked first", e.names(locked))
}

// failure says which rules a route breaks first, on direct legs.
func (e explainer) failure(route []int) string {
	var reasons []string
	if miss := e.firstDelay(route, e.travel); miss != nil {
		switch previous, node := route[miss.position-1], route[miss.position]; {
		case miss.arrival > never:
			reasons = append(reasons, fmt.Sprintf("the leg from %s to %s is forbidden", e.name(previous), e.name(node)))
		case node == e.end:
			reasons = append(reasons, fmt.Sprintf("%s, but the finish is %s", e.closing(node), e.words.Time(miss.arrival)))
		default:
			reasons = append(reasons, fmt.Sprintf("%s, but the arrival after %s is %s", e.closing(node), e.name(previous), e.words.Time(miss.arrival)))
		}
	}
	if reason := e.loadFailure(route); reason != "" {
		reasons = append(reasons, reason)
	}
	return strings.Join(reasons, ", and ")
}

func (e explainer) loadFailure(route []int) string {
	for dimension, capacity := range e.p.Capacity {
		load := e.p.StartLoad[dimension]
		for _, node := range route {
			if load += e.p.LoadAt(node, dimension); load < 0 || load > capacity {
				return fmt.Sprintf("the load after %s is %s, %s", e.name(node), e.words.Load(dimension, load), e.limit(dimension, load))
			}
		}
	}
	return ""
}
