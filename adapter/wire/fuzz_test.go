package wire_test

import (
	"bytes"
	"encoding/json"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"unicode"

	"github.com/stretchr/testify/require"
	"github.com/vmihailenco/msgpack/v5"
	"pgregory.net/rapid"

	"github.com/routeseq/routeseq/adapter/wire"
	"github.com/routeseq/routeseq/vrp"
)

// checkBody holds for any bytes: a refusal is harmless text, and an accepted request survives both encodings.
func checkBody(t *testing.T, body []byte) *vrp.Error {
	_, _ = wire.DecodeResponse(body) // it must only return
	req, fault := wire.DecodeRequest(body)
	require.NotNil(t, req)
	if fault != nil {
		require.NotEmpty(t, fault.Message)
		require.False(t, strings.ContainsFunc(fault.Error(), unicode.IsControl), "%q", fault)
		return fault
	}
	want := encode(t, wire.JSON, req)
	require.True(t, json.Valid(want))
	for _, enc := range encodings {
		require.Equal(t, string(want), string(encode(t, wire.JSON, decode(t, encode(t, enc, req)))))
	}
	return nil
}

// beyondJSON matches where we differ from encoding/json on purpose.
var beyondJSON = regexp.MustCompile(`NaN|Infinity|\\u[dD][89a-fA-F]|^\x{FEFF}`)

func FuzzJSON(f *testing.F) {
	f.Add(encode(f, wire.JSON, fullRequest()))
	for _, seed := range []string{
		with(`"id":"\ud83d\ude00\t\/","locked":-0.0e+0`), withStop(`"id":12345678901234567890,"location":1E0,"service":NaN`),
		`{"durations":[[ 1 , null,1.50,1e2, -1 ],[]],"x":[{"y":[true,false]}]`, `{"status":"optimal","sequence":[1]}`,
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		fault := checkBody(t, body)
		if wire.Detect(body) != wire.JSON || beyondJSON.Match(body) {
			return
		}
		if fault == nil {
			require.True(t, json.Valid(body))
		} else if strings.HasPrefix(fault.Message, "invalid JSON") {
			require.False(t, json.Valid(body))
		}
	})
}

func FuzzMessagePack(f *testing.F) {
	f.Add(encode(f, wire.MessagePack, fullRequest()))
	f.Add(inBoth(f, withStop(`"id":5,"location":0,"windows":[[null,0.5]]`))[1])
	for _, seed := range []string{"\x81\xa5stops\xdd\x03\xff\xff\xff", "\xde\x00\x01\xa2id\xc7\x01\x00\x00", "\x81\xa9durations\x91\x92\xca\x3d\xcc\xcc\xcd\xd3"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		if checkBody(t, body) == nil && wire.Detect(body) == wire.MessagePack {
			rest := bytes.NewReader(body)
			require.NoError(t, msgpack.NewDecoder(rest).Skip())
			require.Zero(t, rest.Len())
		}
	})
}

func TestJSONNumbersAreReadAsStrconvReadsThem(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		texts := rapid.SliceOfN(rapid.StringMatching(`-?(0|[1-9][0-9]{0,17})(\.[0-9]{1,17})?([eE][+-]?[0-9]{1,2})?`), 20, 20).Draw(rt, "numbers")
		req := decode(t, []byte(`{"stops":[],"durations":[[`+strings.Join(texts, ",")+`]]}`))
		for i, text := range texts {
			want, err := strconv.ParseFloat(text, 64)
			require.NoError(rt, err)
			require.Equal(rt, want, req.Durations[0][i], text)
		}
	})
}
