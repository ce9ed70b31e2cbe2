package demo

import (
	"context"
	"io"
	"os"
	"slices"
	"sync/atomic"

	"github.com/nats-io/nats.go"

	"github.com/routeseq/routeseq/adapter/broker"
	"github.com/routeseq/routeseq/adapter/record"
	"github.com/routeseq/routeseq/adapter/worker"
	"github.com/routeseq/routeseq/vrp"
)

// service is a broker, two recording workers and a planner's connection, each with a socket of its own.
type service struct {
	broker  *broker.Broker
	workers [2]*countedWorker
	planner *nats.Conn
	undo    []func()
}

type countedWorker struct {
	*worker.Worker
	recorder *record.Recorder
	answers  atomic.Int64
}

func startService() (*service, error) {
	s := new(service)
	if err := s.start(); err != nil {
		s.close()
		return nil, err
	}
	return s, nil
}

func (s *service) start() error {
	dir, err := os.MkdirTemp("", "routeseq-demo-")
	if err != nil {
		return err
	}
	s.undo = append(s.undo, func() { _ = os.RemoveAll(dir) }) // At worst a temporary folder stays.
	if s.broker, err = broker.Start(broker.Options{DataDir: dir}); err != nil {
		return err
	}
	s.undo = append(s.undo, s.broker.Close)
	for i := range s.workers {
		if s.workers[i], err = s.startWorker(); err != nil {
			return err
		}
	}
	s.planner, err = s.connect()
	return err
}

func (s *service) connect() (*nats.Conn, error) {
	nc, err := nats.Connect(s.broker.URL())
	if err == nil {
		s.undo = append(s.undo, nc.Close)
	}
	return nc, err
}

func (s *service) startWorker() (*countedWorker, error) {
	nc, err := s.connect()
	if err != nil {
		return nil, err
	}
	w := new(countedWorker)
	if w.recorder, err = record.StartRecorder(nc, record.RecorderOptions{}); err != nil {
		return nil, err
	}
	s.undo = append(s.undo, func() { w.recorder.Close() })
	if w.Worker, err = worker.Start(nc, vrp.Solver{}, worker.Options{Slots: 1, Observe: w.observe}); err != nil {
		return nil, err
	}
	s.undo = append(s.undo, w.Stop)
	return w, nil
}

func (w *countedWorker) observe(body []byte, req *vrp.Request, resp *vrp.Response) {
	w.answers.Add(1)
	w.recorder.Observe(body, req, resp)
}

// saveRecording stops the workers first, so that their last solves are in it.
func (s *service) saveRecording(ctx context.Context, to io.Writer) (record.Exported, error) {
	for _, w := range s.workers {
		w.Stop()
		w.recorder.Close()
	}
	stream, err := record.OpenStream(ctx, s.planner, "")
	if err != nil {
		return record.Exported{}, err
	}
	return stream.Export(ctx, to)
}

func (s *service) close() {
	for _, undo := range slices.Backward(s.undo) {
		undo()
	}
}
