package schema

import (
	"github.com/routeseq/routeseq/adapter/internal/token"
	"github.com/routeseq/routeseq/vrp"
)

// readEchoes finds what a response echoes in a request that was refused, wherever in the
// body it stands. It also returns any fault in the encoding, of which it sees the whole.
func readEchoes(body []byte) (*vrp.Request, *Fault) {
	req := new(vrp.Request)
	d := newDecoder(body, false)
	eachField(d, func(name []byte) {
		switch string(name) {
		case "id":
			echoID(d, &req.ID)
		case "vehicle":
			echoVehicle(d, &req.Vehicle)
		case "meta":
			echoMeta(d, req)
		default:
			d.Skip()
		}
	})
	return req, d.broken()
}

// eachField has visit read the value of each field of an object, and skips anything else.
func eachField(d *decoder, visit func(name []byte)) {
	if d.Peek() != token.Object {
		d.Skip()
		return
	}
	for d.Open(); d.More(); {
		visit(d.Key())
	}
}

func echoID(d *decoder, into *string) {
	if kind := d.Peek(); *into != "" || (kind != token.Text && kind != token.Number) {
		d.Skip()
		return
	}
	var value string
	if readID(d, &value) == nil {
		*into = value
	}
}

func echoVehicle(d *decoder, vehicle *vrp.Vehicle) {
	eachField(d, func(name []byte) {
		if string(name) == "id" {
			echoID(d, &vehicle.ID)
		} else {
			d.Skip()
		}
	})
}

func echoMeta(d *decoder, req *vrp.Request) {
	eachField(d, func(name []byte) {
		if d.Peek() != token.Text || len(req.Meta) == maxEchoedKeys {
			d.Skip()
			return
		}
		key := string(name)
		if value := d.Text(); d.Err() == nil {
			if req.Meta == nil {
				req.Meta = map[string]string{}
			}
			req.Meta[key] = string(value)
		}
	})
}

// maxEchoedKeys keeps a refusal small when meta itself is what is too large.
const maxEchoedKeys = 1000
