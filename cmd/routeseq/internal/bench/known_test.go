package bench

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestKnownCostsAsSpreadsheetsSaveThem(t *testing.T) {
	want := map[string]*Known{filepath.Join("top", "set", "a"): {Cost: 12.5, Rounding: 0.005}}
	for _, text := range []string{
		"file,stops,best_known\nset/a,3,12.50\n",
		"Best_Known ; File\n 12.50 ; set\\a \n;\n",
		"Our results\n\nfile\tbest_known\n\"set/a\"\t1.250e1\nset/b\t\n",
	} {
		table, err := parseTable([]byte(text), "top")
		require.NoError(t, err, text)
		assert.Equal(t, want, table, text)
	}
}

func TestAnAmbiguousKnownCostIsRefused(t *testing.T) {
	for text, message := range map[string]string{
		"file;stops;best_known\na;3;12,5\n": `line 2: "12,5" is not a number`,
		"file,best_known\na,12,5\n":         "line 2: the row is longer",
		"name,cost\na,12\n":                 "no heading",
	} {
		_, err := parseTable([]byte(text), "top")
		assert.ErrorContains(t, err, message)
	}
}
