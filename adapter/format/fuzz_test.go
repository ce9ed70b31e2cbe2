package format_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"github.com/stretchr/testify/require"

	"github.com/routeseq/routeseq/adapter/format"
)

var endsWithPlace = regexp.MustCompile(`\(f(, .*)?\)$`)

// checkFile holds for any bytes: some answer comes, errors name the file, and how the bytes arrive does not matter.
func checkFile(t *testing.T, file string) {
	entries := read(file)
	require.NotEmpty(t, entries)
	for _, entry := range entries {
		require.NotNil(t, entry.Request)
		if entry.Err != nil {
			require.Regexp(t, endsWithPlace, entry.Err.Message)
			require.True(t, utf8.ValidString(entry.Err.Error()))
		}
	}
	trickled := slices.Collect(format.Requests(iotest.OneByteReader(strings.NewReader(file)), "f"))
	require.Equal(t, outline(entries), outline(trickled))
}

func FuzzFiles(f *testing.F) {
	a := line("a")
	for _, seed := range []string{
		a + "\n" + a[:40] + "\n" + a, indented(f, "["+a+","+a+"]", " "), "\xff\xfe{\x00}\x00",
		packed(f, "a") + packed(f, "b"), "\x92" + packed(f, "a") + "\xc1", "\xdd\x03\xff\xff\xff",
	} {
		f.Add(seed)
	}
	f.Fuzz(checkFile)
}

func FuzzMatrix(f *testing.F) {
	for _, seed := range []string{cleanMatrix, "title\r\n1 # c\r\n0\t0;1e3", "1001\n1,5", "2\n0 1\n1"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, file string) {
		checkFile(t, file)
		if entry := read(file)[0]; entry.Err == nil && entry.Body == nil {
			require.Len(t, entry.Request.Durations, len(entry.Request.Stops)+1)
			for _, row := range entry.Request.Durations {
				require.Len(t, row, len(entry.Request.Durations))
			}
		}
	})
}
