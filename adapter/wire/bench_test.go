package wire_test

import (
	"fmt"
	"strconv"
	"testing"

	"github.com/routeseq/routeseq/adapter/wire"
	"github.com/routeseq/routeseq/vrp"
)

// roadRoute has the shape of real traffic: whole seconds, and one window for each stop.
func roadRoute(stops int) (*vrp.Request, *vrp.Response) {
	req := &vrp.Request{ID: "monday/van-3", Vehicle: vrp.Vehicle{ID: "van-3", Start: new(0), End: new(0), Window: vrp.Between(28800, 61200)}}
	resp := &vrp.Response{
		ID: req.ID, Status: vrp.StatusOptimal, Objective: vrp.TravelTime, Cost: new(5000.0), LowerBound: new(5000.0),
		Totals: &vrp.Totals{}, Input: &vrp.Input{}, Stats: fullResponse().Stats,
	}
	for from := range stops + 1 {
		row := make([]float64, stops+1)
		for to := range row {
			row[to] = float64((from*7919 + to*104729) % 3000)
		}
		req.Durations = append(req.Durations, row)
	}
	for k := range stops {
		id := "c" + strconv.Itoa(k)
		req.Stops = append(req.Stops, vrp.Stop{ID: id, Location: k + 1, Service: 300, Windows: []vrp.Window{vrp.Between(30000, 40000)}})
		resp.Sequence = append(resp.Sequence, id)
		resp.Schedule = append(resp.Schedule, vrp.Visit{ID: id, Arrival: 31000, Start: 31000, Departure: 31300})
	}
	return req, resp
}

func BenchmarkCodecs(b *testing.B) {
	for _, name := range []string{"msgpack", "json"} {
		for _, stops := range []int{3, 15, 1000} {
			enc := encodings[name]
			req, resp := roadRoute(stops)
			reqBody := encode(b, enc, req)
			respBody, _ := wire.EncodeResponse(enc, resp)
			for _, step := range []struct {
				name string
				size int
				run  func() bool
			}{
				{"EncodeRequest", len(reqBody), func() bool { _, err := wire.EncodeRequest(enc, req); return err == nil }},
				{"DecodeRequest", len(reqBody), func() bool { _, err := wire.DecodeRequest(reqBody); return err == nil }},
				{"EncodeResponse", len(respBody), func() bool { _, err := wire.EncodeResponse(enc, resp); return err == nil }},
				{"DecodeResponse", len(respBody), func() bool { _, err := wire.DecodeResponse(respBody); return err == nil }},
			} {
				b.Run(fmt.Sprintf("%s/%d stops/%s", name, stops, step.name), func(b *testing.B) {
					b.SetBytes(int64(step.size))
					b.ReportAllocs()
					for b.Loop() {
						if !step.run() {
							b.Fatal("the step failed")
						}
					}
				})
			}
		}
	}
}
