package format_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/routeseq/routeseq/adapter/format"
	"github.com/routeseq/routeseq/adapter/wire"
	"github.com/routeseq/routeseq/vrp"
)

// line returns a request on one line. Its text holds what could mislead a splitter.
func line(id string) string {
	return fmt.Sprintf(`{"id":%q,"vehicle":{"start":0},"stops":[{"id":"é}]\"\\","location":1,"windows":[[0,9.5]]},`+
		`{"id":"b","location":0}],"durations":[[0,1],[null,0]]}`, id)
}

func indented(t testing.TB, text, indent string) string {
	var out bytes.Buffer
	require.NoError(t, json.Indent(&out, []byte(text), "", indent))
	return out.String()
}

func decoded(t testing.TB, id string) *vrp.Request {
	req, fault := wire.DecodeRequest([]byte(line(id)))
	require.Nil(t, fault)
	return req
}

func packed(t testing.TB, id string) string {
	body, err := wire.EncodeRequest(wire.MessagePack, decoded(t, id))
	require.NoError(t, err)
	return string(body)
}

func read(file string) []format.Entry {
	return slices.Collect(format.Requests(strings.NewReader(file), "f"))
}

// outline lists the ids of the good entries, with "!" for each bad one.
func outline(entries []format.Entry) string {
	var ids []string
	for _, entry := range entries {
		if entry.Err != nil {
			ids = append(ids, "!")
		} else {
			ids = append(ids, entry.Request.ID)
		}
	}
	return strings.Join(ids, " ")
}
