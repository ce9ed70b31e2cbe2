package config

import (
	"errors"
	"math"
	"strconv"
	"strings"
)

// Bytes is a size, written as a whole number with an optional unit: 1048576, 512MiB, 512Mi or 2GB.
type Bytes int64

var byteUnits = map[string]int64{
	"": 1, "k": 1e3, "m": 1e6, "g": 1e9, "t": 1e12,
	"ki": 1 << 10, "mi": 1 << 20, "gi": 1 << 30, "ti": 1 << 40,
}

// UnmarshalText reads a size.
func (b *Bytes) UnmarshalText(text []byte) error {
	size := strings.ToLower(strings.TrimSpace(string(text)))
	suffix := strings.TrimLeft(size, "0123456789")
	count, err := strconv.ParseInt(strings.TrimSuffix(size, suffix), 10, 64)
	unit, known := byteUnits[strings.TrimSuffix(strings.TrimSpace(suffix), "b")]
	if err != nil || !known || count > math.MaxInt64/unit {
		return errors.New("not a size")
	}
	*b = Bytes(count * unit)
	return nil
}
