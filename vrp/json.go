package vrp

import (
	"encoding/json"
	"fmt"
	"strconv"
)

// MarshalJSON writes nil Stops as an empty list, since null would mean that they are missing.
func (r Request) MarshalJSON() ([]byte, error) {
	type plain Request
	if r.Stops == nil {
		r.Stops = []Stop{}
	}
	return json.Marshal(plain(r))
}

// MarshalJSON writes a forbidden leg as null.
func (m Matrix) MarshalJSON() ([]byte, error) {
	if m == nil {
		return []byte("null"), nil
	}
	out := []byte{'['}
	for from, row := range m {
		out = append(separate(out, from), '[')
		for to, leg := range row {
			out = separate(out, to)
			switch {
			case isFinite(leg):
				out = strconv.AppendFloat(out, leg, 'f', -1, 64)
			case leg == NoLeg() || from == to:
				out = append(out, "null"...)
			default:
				return nil, fmt.Errorf("the leg [%d][%d] is %v, which JSON cannot hold", from, to, leg)
			}
		}
		out = append(out, ']')
	}
	return append(out, ']'), nil
}

func separate(out []byte, index int) []byte {
	if index > 0 {
		return append(out, ',')
	}
	return out
}

// UnmarshalJSON reads null as a forbidden leg.
func (m *Matrix) UnmarshalJSON(data []byte) error {
	var rows [][]*float64
	if err := json.Unmarshal(data, &rows); err != nil || rows == nil {
		return err
	}
	*m = make(Matrix, len(rows))
	for from, row := range rows {
		legs := make([]float64, len(row))
		for to, leg := range row {
			legs[to] = NoLeg()
			if leg != nil {
				legs[to] = *leg
			}
		}
		(*m)[from] = legs
	}
	return nil
}
