// Package record writes recordings of solves and replays them, to test a new build
// or other settings on real traffic. A recording is JSON Lines, one solve a line.
package record

import (
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/routeseq/routeseq/adapter/wire"
	"github.com/routeseq/routeseq/vrp"
)

// formatVersion is written on every line. Later versions must keep reading this one.
const formatVersion = 1

// Entry is one recorded solve.
type Entry struct {
	Time time.Time
	// Request is nil when the body could not be decoded.
	Request *vrp.Request
	// Raw is the body as it came, when there is no Request.
	Raw      []byte
	Response *vrp.Response
}

// stored is an Entry as it stands on a line.
type stored struct {
	Format   int             `json:"format"`
	Time     time.Time       `json:"time"`
	Request  json.RawMessage `json:"request"`
	Raw      []byte          `json:"raw"`
	Response json.RawMessage `json:"response"`
}

// Line returns the entry as one line of a recording, with its line end.
func (e Entry) Line() ([]byte, error) {
	if e.Response == nil {
		return nil, errors.New("record: the entry has no response")
	}
	field, request, err := e.encodeRequest()
	if err != nil {
		return nil, fmt.Errorf("record: %w", err)
	}
	response, err := wire.EncodeResponse(wire.JSON, e.Response)
	if err != nil {
		return nil, fmt.Errorf("record: %w", err)
	}
	return fmt.Appendf(nil, `{"format":%d,"time":%q,%q:%s,"response":%s}`+"\n",
		formatVersion, e.Time.UTC().Format(time.RFC3339Nano), field, request, response), nil
}

func (e Entry) encodeRequest() (field string, value []byte, err error) {
	raw := e.Raw
	if e.Request != nil {
		if value, err = wire.EncodeRequest(wire.JSON, e.Request); err == nil && len(value) <= wire.MaxRequestSize {
			return "request", value, nil
		}
		// JSON's digits can take a request past the size that is read back.
		if raw, err = wire.EncodeRequest(wire.MessagePack, e.Request); err != nil {
			return "", nil, err
		}
	}
	if raw == nil {
		raw = []byte{}
	}
	value, err = json.Marshal(raw)
	return "raw", value, err
}
