package schema

import (
	"strconv"
	"strings"
	"unicode"
)

// longestQuote is how many bytes of the sender's text an error repeats.
const longestQuote = 60

func unknownField(d *decoder, name string, valid []string) *Fault {
	if fault := d.broken(); fault != nil {
		return fault
	}
	switch best := nearest(name, valid); {
	case strings.EqualFold(best, name) && best != "":
		return d.invalid("unknown field; names are lower case: did you mean %q?", best).in(pathStep(name))
	case best != "":
		return d.invalid("unknown field; did you mean %q?", best).in(pathStep(name))
	}
	return d.invalid("unknown field; the fields here are %s", strings.Join(valid, ", ")).in(pathStep(name))
}

// pathStep returns a key as it stands in a field's path: quoted, unless it is a plain word.
func pathStep(key string) string {
	odd := func(c rune) bool { return c != '_' && c != '-' && !unicode.IsLetter(c) && !unicode.IsDigit(c) }
	if key == "" || len(key) > longestQuote || strings.ContainsFunc(key, odd) {
		return quote(key)
	}
	return key
}

// quote makes the sender's text short and harmless.
func quote(text string) string {
	if len(text) > longestQuote {
		text = strings.ToValidUTF8(text[:longestQuote], "") + "…"
	}
	return strconv.Quote(text)
}

// nearest returns the valid name that was most likely meant, or "" if none is close.
func nearest(name string, valid []string) string {
	if len(name) > longestQuote {
		return ""
	}
	name = fold(name)
	best, least := "", len(name)+1
	for _, candidate := range valid {
		folded := fold(candidate)
		distance := editDistance(name, folded)
		shorter := min(len(name), len(folded))
		contained := shorter >= 4 && (strings.Contains(name, folded) || strings.Contains(folded, name))
		if (contained || distance <= max(1, len(folded)/3)) && (best == "" || distance < least) {
			best, least = candidate, distance
		}
	}
	return best
}

// fold drops what differs between timeLimit, time-limit and time_limit.
func fold(name string) string {
	return strings.NewReplacer("_", "", "-", "", " ", "").Replace(strings.ToLower(name))
}

// editDistance counts insertions, deletions, substitutions and swaps of neighbours.
func editDistance(a, b string) int {
	cost := make([][]int, len(a)+1)
	for i := range cost {
		cost[i] = make([]int, len(b)+1)
		for j := range cost[i] {
			if i == 0 || j == 0 {
				cost[i][j] = i + j
				continue
			}
			substitute := cost[i-1][j-1]
			if a[i-1] != b[j-1] {
				substitute++
			}
			cost[i][j] = min(substitute, cost[i-1][j]+1, cost[i][j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				cost[i][j] = min(cost[i][j], cost[i-2][j-2]+1)
			}
		}
	}
	return cost[len(a)][len(b)]
}
