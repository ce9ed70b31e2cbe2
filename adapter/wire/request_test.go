package wire_test

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/vmihailenco/msgpack/v5"

	"github.com/routeseq/routeseq/adapter/wire"
	"github.com/routeseq/routeseq/vrp"
)

// object and list build MessagePack as a dynamic language would.
type (
	object = map[string]any
	list   = []any
)

func pack(t testing.TB, value any) []byte {
	body, err := msgpack.Marshal(value)
	require.NoError(t, err)
	return body
}

// inBoth returns a JSON text, and the same as MessagePack with every number a float.
func inBoth(t testing.TB, text string) [][]byte {
	var value any
	require.NoError(t, json.Unmarshal([]byte(text), &value), text)
	return [][]byte{[]byte(text), pack(t, value)}
}

func decode(t testing.TB, body []byte) *vrp.Request {
	req, fault := wire.DecodeRequest(body)
	require.Nil(t, fault, "%q", body)
	return req
}

func refusal(t testing.TB, body []byte) *vrp.Error {
	req, fault := wire.DecodeRequest(body)
	require.NotNil(t, req)
	require.NotNil(t, fault, "%.200q", body)
	return fault
}

func with(fields string) string {
	return `{"stops":[],"durations":[[0]],` + fields + `}`
}

func withStop(fields string) string {
	return `{"durations":[[0]],"stops":[{"id":"a","location":0},{` + fields + `}]}`
}

func TestARefusalNamesTheFieldAndTheCause(t *testing.T) {
	const stop = `"id":"b","location":0,`
	for _, c := range []struct{ request, field, message string }{
		{with(`"vehicle":{"windows":[0,1]}`), "vehicle.windows", `did you mean "window"`},
		{with(`"options":{"timeLimitMs":5}`), "options.timeLimitMs", `did you mean "time_limit_ms"`},
		{with(`"options":{"time_limit":5}`), "options.time_limit", `did you mean "time_limit_ms"`},
		{with(`"Locked":0`), "Locked", `lower case: did you mean "locked"`},
		{with(`"colour":null`), "colour", "the fields here are id, meta, vehicle"},
		{with(`"a\u001b[2J.b":1`), `"a\x1b[2J.b"`, "unknown field"},
		{withStop(stop + `"sevrice":1`), "stops[1].sevrice", `did you mean "service"`},
		{withStop(stop + `"time_windows":[]`), "stops[1].time_windows", `did you mean "windows"`},
		{`{"durations":[[0]]}`, "stops", "required"},
		{`{"stops":null,"durations":[[0]]}`, "stops", "required"},
		{`{"stops":[]}`, "durations", "required"},
		{withStop(`"location":0`), "stops[1].id", "required"},
		{withStop(`"id":"b","location":null`), "stops[1].location", "required"},
		{withStop(`"id":1.5,"location":0`), "stops[1].id", "text or an integer"},
		{withStop(`"id":1e300,"location":0`), "stops[1].id", "text or an integer"},
		{withStop(`"id":"b","location":0.5`), "stops[1].location", "whole number"},
		{withStop(`"id":"b","location":1e19`), "stops[1].location", "out of range"},
		{withStop(`"id":"b","location":true`), "stops[1].location", "found true or false"},
		{withStop(stop + `"windows":[["09:00","10:00"]]`), "stops[1].windows[0]", `"09:00".*clock time`},
		{withStop(stop + `"windows":[["2026-01-05T09:00Z",5]]`), "stops[1].windows[0]", "Unix seconds"},
		{withStop(stop + `"windows":[0,5]`), "stops[1].windows[0]", `a window, \[open, close\], found a number`},
		{withStop(stop + `"windows":[[0,5],[1]]`), "stops[1].windows[1]", "a list of 1"},
		{withStop(stop + `"windows":[[0,5,1,5]]`), "stops[1].windows[0]", "decimal comma"},
		{withStop(stop + `"service":"1,5"`), "stops[1].service", "decimal comma"},
		{withStop(stop + `"service":"15"`), "stops[1].service", "without the quotes"},
		{withStop(stop + `"after":"a"`), "stops[1].after", "expected a list"},
		{withStop(stop + `"load":[1,null]`), "stops[1].load[1]", "found null"},
		{`{"stops":[null],"durations":[[0]]}`, "stops[0]", "expected an object"},
		{`{"stops":[],"durations":[[0,1],null]}`, "durations[1]", "expected a row"},
		{`{"stops":[],"durations":[[0,1],["x",0]]}`, "durations[1][0]", "a number or null"},
		{`{"stops":[],"durations":[[0,"Infinity"],[1,0]]}`, "durations[0][1]", "null forbids a leg"},
		{with(`"meta":{"cost":5}`), "meta.cost", "expected text"},
		{with(`"options":{"upper_bound":0}`), "options.upper_bound", "true or false"},
		{with(`"coordinates":[[1,2,3]]`), "coordinates[0]", "a point"},
	} {
		for _, body := range inBoth(t, c.request) {
			fault := refusal(t, body)
			assert.Equal(t, vrp.CodeInvalid, fault.Code, c.request)
			assert.Equal(t, c.field, fault.Field, c.request)
			assert.Regexp(t, c.message, fault.Message, c.request)
		}
	}
}

func TestBrokenEncodings(t *testing.T) {
	good := string(encode(t, wire.MessagePack, fullRequest()))
	for _, c := range []struct{ body, field, message string }{
		{"", "", "it ends where a value"},
		{"hello", "", `found 'h' \(line 1, column 1\)`},
		{"[]", "", "expected an object, found a list"},
		{with(`"id":"a"`) + " x", "", "expected the end"},
		{with("\n\"id\":\"a\",\n"), "", `remove the comma before it \(line 3, column 1\)`},
		{with(`'id':'a'`), "", "double quotes"},
		{with(`"locked":09:00`), "locked", "cannot begin with 0"},
		{with(`"locked":9:00`), "", "clock time"},
		{with(`"locked":1,5`), "", "decimal comma"},
		{with(`"id":"caf` + "\xe9\""), "id", "legacy code page"},
		{with(`"id":"\ud800"`), "id", "half of a character"},
		{with(`"id":"C:\dir"`), "id", "an escape"},
		{with(`"id":"a","id":"b"`), "id", "given twice"},
		{with(`"id":null,"\u0069d":"b"`), "id", "given twice"},
		{with(`"meta":{"k":"a","k":"b"}`), "meta.k", "given twice"},
		{`{"stops":[],"durations":[[0,1e999],[1,0]]}`, "durations[0][1]", "too large"},
		{"\x82\xa2id\xa1a\xa2id\xa1b", "id", "given twice"},
		{"\x81\xa2id\xa1\xe9", "id", "not UTF-8"},
		{"\x81\x01\x02", "", "a field name must be text"},
		{"\x81\xa2id\xd6\xff\x00\x00\x00\x00", "id", "found a MessagePack extension"},
		{"\x81\xa2id\xc1", "", "no value begins with the byte 0xc1"},
		{good + "\x00", "", "follow the end"},
		{good[:len(good)-1], "", "ends in the middle"},
	} {
		fault := refusal(t, []byte(c.body))
		assert.Equal(t, vrp.CodeInvalid, fault.Code, c.body)
		assert.Equal(t, c.field, fault.Field, c.body)
		assert.Regexp(t, c.message, fault.Message, c.body)
	}
}

func TestNullIsAbsent(t *testing.T) {
	want := &vrp.Request{Stops: []vrp.Stop{{ID: "a"}}, Durations: vrp.Matrix{{vrp.NoLeg()}}, Meta: map[string]string{}}
	for _, body := range inBoth(t, `{"id":null,"meta":{"k":null},"locked":null,"distances":null,"coordinates":null,
		"vehicle":{"id":null,"start":null,"end":null,"window":[null,null],"capacity":null,"load":null},
		"stops":[{"id":"a","location":0,"service":null,"windows":null,"after":null,"load":null}],
		"durations":[[null]],"options":{"time_limit_ms":null,"upper_bound":null,"model":null,"seed":null}}`) {
		assert.Equal(t, want, decode(t, body))
	}
}

func TestAnIntegerIDComesBackAsItsDigits(t *testing.T) {
	for _, body := range inBoth(t, `{"id":7,"vehicle":{"id":-8},"stops":[{"id":1700000000000,"location":0,"after":[0]}],"durations":[]}`) {
		req := decode(t, body)
		assert.Equal(t, []string{"7", "-8", "1700000000000", "0"}, []string{req.ID, req.Vehicle.ID, req.Stops[0].ID, req.Stops[0].After[0]})
	}
	for _, digits := range []string{"9007199254740993", "123456789012345678901234567890"} {
		assert.Equal(t, digits, decode(t, []byte(with(`"id":`+digits))).ID)
	}
	assert.Equal(t, "18446744073709551615", decode(t, pack(t, object{"id": uint64(math.MaxUint64), "stops": list{}, "durations": list{}})).ID)
}

func TestMessagePackAsOtherLibrariesWriteIt(t *testing.T) {
	for _, two := range (list{int8(2), int16(2), int32(2), int64(2), uint8(2), uint16(2), uint32(2), uint64(2), float32(2), 2.0}) {
		req := decode(t, pack(t, object{
			"stops":     list{object{"id": []byte("é"), "location": two, "service": float32(0.1)}},
			"durations": list{list{two, float32(1234.56), float32(3e10), nil, 0.25, two, int8(-3), two}},
		}))
		assert.Equal(t, vrp.Stop{ID: "é", Location: 2, Service: 0.1}, req.Stops[0], "%T", two)
		assert.Equal(t, vrp.Matrix{{2, 1234.56, 3e10, vrp.NoLeg(), 0.25, 2, -3, 2}}, req.Durations, "%T", two)
	}
}

func TestAnInfiniteLegIsRefusedUnlessOnTheDiagonal(t *testing.T) {
	inf := math.Inf(1)
	decode(t, pack(t, object{"stops": list{}, "durations": list{list{inf, 1}, list{1, inf}}}))
	decode(t, []byte(`{"stops":[],"durations":[[Infinity,1],[1,NaN]]}`))
	assert.Equal(t, "durations[0][1]", refusal(t, pack(t, object{"stops": list{}, "durations": list{list{0, inf}, list{1.5, 0.5}}})).Field)
}

func TestARefusedRequestKeepsItsEchoes(t *testing.T) {
	for _, body := range inBoth(t, `{"stops":[{"x":[{"id":"no"}]}],"vehicle":{"start":"?","id":5},"meta":{"bad":1,"k":"v"},"id":"r"}`) {
		req, fault := wire.DecodeRequest(body)
		require.NotNil(t, fault)
		assert.Equal(t, &vrp.Request{ID: "r", Vehicle: vrp.Vehicle{ID: "5"}, Meta: map[string]string{"k": "v"}}, req)
	}
}

// A client encodes without validating, so the worker must come to the solver's own verdict.
func TestABadValueIsRefusedAsInProcess(t *testing.T) {
	spoilers := []func(*vrp.Request){
		func(r *vrp.Request) { r.Durations = nil },
		func(r *vrp.Request) { r.Durations[1] = nil },
		func(r *vrp.Request) { r.Durations = make(vrp.Matrix, 2001) },
		func(r *vrp.Request) { r.Distances = vrp.Matrix{} },
		func(r *vrp.Request) { r.Stops = make([]vrp.Stop, 1001) },
		func(r *vrp.Request) { r.Stops[0].ID = "" },
		func(r *vrp.Request) { r.Stops[0].Location = math.MinInt },
		func(r *vrp.Request) { r.Options.WorkLimit = new(int64(0)) },
		func(r *vrp.Request) { r.Options.TimeLimitMS = new(0.0) },
	}
	for _, bad := range []float64{math.NaN(), math.Inf(-1), -1e300, 1e300} {
		spoilers = append(spoilers, func(r *vrp.Request) { r.Durations[0][1] = bad })
	}
	for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
		spoilers = append(spoilers,
			func(r *vrp.Request) { r.Stops[0].Service = bad },
			func(r *vrp.Request) { r.Stops[0].Windows = []vrp.Window{vrp.Between(0, bad)} },
			func(r *vrp.Request) { r.Vehicle.Capacity = []float64{bad} },
			func(r *vrp.Request) { r.Coordinates = [][2]float64{{0, 0}, {0, bad}} },
			func(r *vrp.Request) { r.Options.TimeLimitMS = &bad },
		)
	}
	for i, spoil := range spoilers {
		req := &vrp.Request{Stops: []vrp.Stop{{ID: "a", Location: 1}}, Durations: vrp.Matrix{{0, 1}, {1, 0}}}
		spoil(req)
		want := verdict(t, req)
		for name, enc := range encodings {
			body := encode(t, enc, req)
			assert.True(t, enc != wire.JSON || json.Valid(body))
			arrived, got := wire.DecodeRequest(body)
			if got == nil {
				got = verdict(t, arrived)
			}
			assert.Equal(t, fmt.Sprint(want.Code, want.Field), fmt.Sprint(got.Code, got.Field), "%s, case %d", name, i)
		}
	}
}

func TestTextThatIsNotUTF8IsRefusedAsInProcess(t *testing.T) {
	const latin1 = "caf\xe9"
	for field, req := range map[string]*vrp.Request{
		"id":          {ID: latin1},
		"meta":        {Meta: map[string]string{"k": latin1}},
		"vehicle.id":  {Vehicle: vrp.Vehicle{ID: latin1}},
		"stops[0].id": {Stops: []vrp.Stop{{ID: latin1}}},
	} {
		req.Durations = vrp.Matrix{{0}}
		assert.Equal(t, field, verdict(t, req).Field)
		assert.Equal(t, field, refusal(t, encode(t, wire.MessagePack, req)).Field)
	}
}

func verdict(t *testing.T, req *vrp.Request) *vrp.Error {
	resp, err := vrp.Solver{}.Sequence(t.Context(), req)
	require.NoError(t, err)
	require.NotNil(t, resp.Error)
	return resp.Error
}

func TestAResponseMayHaveFieldsFromLaterVersions(t *testing.T) {
	for _, body := range inBoth(t, `{"new":{"a":[1,{"b":null}],"status":"x"},"status":"feasible","stats":{"also":[[]],"work":3}}`) {
		resp, err := wire.DecodeResponse(body)
		require.NoError(t, err)
		assert.Equal(t, &vrp.Response{Status: vrp.StatusFeasible, Stats: &vrp.Stats{Work: 3}}, resp)
	}
	for _, notAResponse := range []string{"", "{}", `{"status":"optimal","cost":"low"}`, "\x81\xa1x\xdd\x03\xff\xff\xff"} {
		_, err := wire.DecodeResponse([]byte(notAResponse))
		assert.ErrorContains(t, err, "unreadable response")
	}
}

func TestJSONHoldsNothingThatATerminalObeys(t *testing.T) {
	body := string(encode(t, wire.JSON, &vrp.Request{ID: "é\n\x1b\x7f\u009b\u2028\u202e"}))
	assert.True(t, strings.HasPrefix(body, `{"id":"é\n\u001b\u007f\u009b\u2028\u202e",`), body)
}
