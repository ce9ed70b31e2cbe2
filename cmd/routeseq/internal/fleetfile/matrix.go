package fleetfile

import (
	"maps"
	"slices"

	"github.com/routeseq/routeseq/vrp"
)

const fullMatrix = "FULL_MATRIX"

// layouts says, for each EDGE_WEIGHT_FORMAT, which columns of a row the file lists: from first up to end.
var layouts = map[string]func(row, size int) (first, end int){
	fullMatrix:       func(_, size int) (int, int) { return 0, size },
	"LOWER_ROW":      func(row, _ int) (int, int) { return 0, row },
	"LOWER_DIAG_ROW": func(row, _ int) (int, int) { return 0, row + 1 },
	"UPPER_ROW":      func(row, size int) (int, int) { return row + 1, size },
	"UPPER_DIAG_ROW": func(row, size int) (int, int) { return row, size },
}

// readMatrix reads an EDGE_WEIGHT_SECTION. A triangle stands for a symmetric matrix.
func readMatrix(weights, format *entry, size int) (m vrp.Matrix, err error) {
	layout := fullMatrix
	if format != nil {
		if layout, err = format.choice(slices.Sorted(maps.Keys(layouts))...); err != nil {
			return nil, err
		}
	}
	values, err := weights.amounts()
	if err != nil {
		return nil, err
	}
	expected := 0
	for row := range size {
		first, end := layouts[layout](row, size)
		expected += end - first
	}
	if len(values) != expected {
		return nil, weights.errorf("%s has %d numbers, but a %s of DIMENSION %d has %d", weights.key, len(values), layout, size, expected)
	}
	m = squareMatrix(size)
	for row := range size {
		first, end := layouts[layout](row, size)
		for column := first; column < end; column++ {
			v := values[column-first]
			if v < 0 && row != column {
				return nil, weights.errorf("the leg from node %d to node %d must not be negative, but is %v", row+1, column+1, v)
			}
			if m[row][column] = v; layout != fullMatrix {
				m[column][row] = v
			}
		}
		values = values[end-first:]
	}
	return m, nil
}
