package bench

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/routeseq/routeseq/adapter/format"
)

const knownFile = "best-known.csv"

// Known is the cost of a route that someone has found.
type Known struct {
	Cost float64
	// Rounding is half of the last digit written: how far the route's true cost may be from Cost.
	Rounding float64
}

func parseKnown(text string) (*Known, error) {
	text = strings.TrimSpace(text)
	cost, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(cost) || math.IsInf(cost, 0) {
		return nil, fmt.Errorf("%.40q is not a number; write a point for decimals, and no thousands separators", text)
	}
	digits, exponent, _ := strings.Cut(strings.ToLower(text), "e")
	_, decimals, _ := strings.Cut(digits, ".")
	shift, _ := strconv.Atoi(exponent) // zero when there is none
	return &Known{Cost: cost, Rounding: math.Pow10(shift-len(decimals)) / 2}, nil
}

// knownTables holds the best-known.csv of each folder looked at, by the absolute paths of its files.
type knownTables map[string]map[string]*Known

// find looks for a file's row in the tables beside it and above it, the nearest first.
func (t knownTables) find(file string) (*Known, error) {
	file, err := filepath.Abs(file)
	if err != nil {
		return nil, err
	}
	for below, folder := file, filepath.Dir(file); folder != below; below, folder = folder, filepath.Dir(folder) {
		if _, read := t[folder]; !read {
			if t[folder], err = readTable(folder); err != nil {
				return nil, fmt.Errorf("%s: %w", filepath.Join(folder, knownFile), err)
			}
		}
		if known := t[folder][file]; known != nil {
			return known, nil
		}
	}
	return nil, nil
}

func readTable(folder string) (map[string]*Known, error) {
	file, err := os.Open(filepath.Join(folder, knownFile))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	defer file.Close()
	text, err := io.ReadAll(format.Text(file))
	if err != nil {
		return nil, err
	}
	return parseTable(text, folder)
}

// parseTable reads the columns "file" and "best_known", wherever they and their heading stand.
func parseTable(text []byte, folder string) (map[string]*Known, error) {
	rows := csv.NewReader(bytes.NewReader(text))
	rows.Comma, rows.Comment, rows.FieldsPerRecord, rows.LazyQuotes = separator(text), '#', -1, true
	table := map[string]*Known{}
	name, cost, width := -1, -1, 0
	for {
		row, err := rows.Read()
		switch {
		case errors.Is(err, io.EOF) && min(name, cost) < 0:
			return nil, errors.New(`no heading names the columns "file" and "best_known"`)
		case errors.Is(err, io.EOF):
			return table, nil
		case err != nil:
			return nil, err
		case min(name, cost) < 0:
			name, cost, width = column(row, "file"), column(row, "best_known"), len(row)
		case len(row) > max(name, cost) && strings.TrimSpace(row[cost]) != "":
			known, err := parseKnown(row[cost])
			if len(row) > width && strings.TrimSpace(strings.Join(row[width:], "")) != "" {
				err = errors.New("the row is longer than the heading; a decimal comma would cause that")
			}
			if err != nil {
				line, _ := rows.FieldPos(cost)
				return nil, fmt.Errorf("line %d: %w", line, err)
			}
			table[filepath.Join(folder, strings.ReplaceAll(strings.TrimSpace(row[name]), `\`, "/"))] = known
		}
	}
}

// separator is whichever of the three that spreadsheets write is the most common.
func separator(text []byte) rune {
	return slices.MaxFunc([]rune{';', '\t', ','}, func(a, b rune) int {
		return bytes.Count(text, []byte{byte(a)}) - bytes.Count(text, []byte{byte(b)})
	})
}

func column(heading []string, name string) int {
	return slices.IndexFunc(heading, func(cell string) bool { return strings.EqualFold(strings.TrimSpace(cell), name) })
}
