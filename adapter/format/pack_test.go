package format_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/routeseq/routeseq/vrp"
)

func TestMessagePackStreams(t *testing.T) {
	a, b := packed(t, "a"), packed(t, "b")
	for _, c := range []struct{ why, file, want string }{
		{"one after another", a + b, "a b"},
		{"a list", "\x92" + a + b, "a b"},
		{"a list with a long header, then one more", "\xdc\x00\x01" + a + b, "a b"},
		{"a line end from the shell", a + "\r\n", "a"},
		{"a bad request between good ones", a + "\x81\xa4stop\x90" + b, "a ! b"},
		{"a number in a list", "\x93" + a + "\x05" + b, "a ! b"},
		{"deep nesting keeps the stream in step", "\x81\xa2id" + strings.Repeat("\x91", 99) + "\x00" + b, "! b"},
		{"text after the stream is one error", a + "and some text", "a !"},
		{"cut off", a + b[:len(b)-1], "a !"},
		{"a list that promises more", "\x93" + a + b, "a b !"},
		{"an empty list", "\x90", "!"},
	} {
		assert.Equal(t, c.want, outline(read(c.file)), c.why)
	}
	assert.Equal(t, []*vrp.Request{decoded(t, "a"), decoded(t, "b")}, requestsOf(t, strings.NewReader(a+b)))
}

func TestAMessagePackFaultNamesItsRequest(t *testing.T) {
	entries := read(packed(t, "a") + "\x82\xa2id\xa1b\xa5stops\xdd\xff\xff\xff\xff")
	require.Equal(t, "a !", outline(entries))
	assert.Equal(t, "b", entries[1].Request.ID)
	assert.Equal(t, vrp.CodeTooLarge, entries[1].Err.Code)
	assert.Contains(t, entries[1].Err.Message, "(f, request 2)")
}
