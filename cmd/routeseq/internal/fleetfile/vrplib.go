package fleetfile

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/routeseq/routeseq/vrp"
	"github.com/routeseq/routeseq/vrp/fleet"
)

// vrplib turns the entries of a file into a problem. Until the depot is known, Stops holds every node.
type vrplib struct {
	entries map[string]*entry
	fleet.Problem
}

func parseVRPLIB(lines []line) (*fleet.Problem, error) {
	entries, err := splitEntries(lines)
	if err != nil {
		return nil, err
	}
	f := vrplib{entries: entries}
	for _, read := range []func() error{
		f.readNodes, f.readFleet, f.readPoints, f.readLegs, f.readDepot,
		f.readDemands, f.readServices, f.readCommonService, f.readWindows, f.checkComplete,
	} {
		if err := read(); err != nil {
			return nil, err
		}
	}
	return withDepot(&f.Problem, f.Depot), nil
}

func (f *vrplib) readNodes() error {
	e := f.entries["DIMENSION"]
	if e == nil {
		return errors.New("DIMENSION is missing: it is the number of nodes, the depot included")
	}
	nodes, err := e.whole(fleet.MaxStops + 1)
	for i := range nodes {
		f.Stops = append(f.Stops, fleet.Stop{ID: strconv.Itoa(i), Location: i})
	}
	return err
}

func (f *vrplib) readFleet() (err error) {
	if e := f.entries["VEHICLES"]; e != nil {
		if f.Vehicles, err = e.whole(maxVehicles); err != nil {
			return err
		}
	}
	if e := f.entries["CAPACITY"]; e != nil {
		f.Capacity, err = e.amount()
		return cmp.Or(err, e.checkCapacity(f.Capacity))
	}
	return nil
}

func (f *vrplib) readPoints() error {
	e := cmp.Or(f.entries["NODE_COORD_SECTION"], f.entries["DISPLAY_DATA_SECTION"])
	if e != nil {
		f.Coordinates = make([][2]float64, len(f.Stops))
	}
	return e.eachNode(len(f.Stops), []string{"x", "y"}, func(_ line, i int, v []float64) error {
		f.Coordinates[i] = [2]float64(v)
		return nil
	})
}

func (f *vrplib) readLegs() (err error) {
	weights := f.entries["EDGE_WEIGHT_SECTION"]
	if e := f.entries["EDGE_WEIGHT_TYPE"]; e != nil {
		kind, err := e.choice("EUC_2D", "EXPLICIT")
		if err != nil {
			return err
		}
		if (kind == "EXPLICIT") != (weights != nil) {
			return e.errorf("EDGE_WEIGHT_TYPE is %s, but EXPLICIT and an EDGE_WEIGHT_SECTION go together", kind)
		}
	}
	switch {
	case weights != nil:
		f.Durations, err = readMatrix(weights, f.entries["EDGE_WEIGHT_FORMAT"], len(f.Stops))
	case f.entries["NODE_COORD_SECTION"] != nil:
		f.Durations = euclidean(f.Coordinates)
	default:
		err = errors.New("the file has neither a NODE_COORD_SECTION nor an EDGE_WEIGHT_SECTION")
	}
	return err
}

func (f *vrplib) readDemands() error {
	return f.entries["DEMAND_SECTION"].eachNode(len(f.Stops), []string{"demand"}, func(l line, i int, v []float64) error {
		f.Stops[i].Demand = v[0]
		return l.checkAmount("the demand", v[0])
	})
}

func (f *vrplib) readServices() error {
	return f.entries["SERVICE_TIME_SECTION"].eachNode(len(f.Stops), []string{"service time"}, func(l line, i int, v []float64) error {
		f.Stops[i].Service = v[0]
		return l.checkAmount("the service time", v[0])
	})
}

// readCommonService gives SERVICE_TIME to every node but the depot, unless a section says more.
func (f *vrplib) readCommonService() error {
	e := f.entries["SERVICE_TIME"]
	if e == nil || f.entries["SERVICE_TIME_SECTION"] != nil {
		return nil
	}
	service, err := e.amount()
	for i := range f.Stops {
		if i != f.Depot {
			f.Stops[i].Service = service
		}
	}
	return err
}

func (f *vrplib) readWindows() error {
	return f.entries["TIME_WINDOW_SECTION"].eachNode(len(f.Stops), []string{"open", "close"}, func(l line, i int, v []float64) error {
		f.Stops[i].Window = vrp.Between(v[0], v[1])
		return l.checkWindow(v[0], v[1])
	})
}

func (f *vrplib) readDepot() error {
	e := f.entries["DEPOT_SECTION"]
	if e == nil {
		return nil
	}
	depots, err := e.amounts()
	if err != nil {
		return err
	}
	if depots = slices.DeleteFunc(depots, func(v float64) bool { return v == -1 }); len(depots) != 1 {
		return e.errorf("DEPOT_SECTION must name exactly one depot, not %d", len(depots))
	}
	depot, err := e.count("the depot", depots[0], len(f.Stops))
	f.Depot = depot - 1
	return err
}

// checkComplete notices a file that was cut off between two sections.
func (f *vrplib) checkComplete() error {
	if e := f.entries["CAPACITY"]; e != nil && f.entries["DEMAND_SECTION"] == nil {
		return e.errorf("the file has a CAPACITY but no DEMAND_SECTION")
	}
	e := f.entries["TYPE"]
	if e == nil {
		return nil
	}
	kind, err := e.choice("VRPTW", "CVRPTW", "VRP", "CVRP", "ACVRP")
	if strings.HasSuffix(kind, "TW") && f.entries["TIME_WINDOW_SECTION"] == nil {
		return e.errorf("TYPE is %s, but the file has no TIME_WINDOW_SECTION", kind)
	}
	return err
}
