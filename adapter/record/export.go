package record

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/routeseq/routeseq/adapter/internal/names"
)

// ExportOptions configure Export.
type ExportOptions struct {
	// Prefix is that of the workers. The default is "routeseq".
	Prefix string
	// Follow keeps writing new solves until the context ends, which is then no error.
	Follow bool
}

// Exported counts what Export found.
type Exported struct {
	Solves int
	// Incomplete counts the large solves left out because the stream holds only a part of them.
	Incomplete int
}

// Export writes what the workers' recorders have stored as a recording, oldest first.
// Each line is one call of w.Write. The stream keeps its contents.
func Export(ctx context.Context, nc *nats.Conn, w io.Writer, opts ExportOptions) (Exported, error) {
	stream, err := findStream(ctx, nc, opts.Prefix)
	if err != nil {
		return Exported{}, err
	}
	e := export{stream: stream, out: w, follow: opts.Follow, last: stream.CachedInfo().State.LastSeq}
	if stream.CachedInfo().State.Msgs > 0 || e.follow {
		err = e.copy(ctx, int(2*nc.MaxPayload()))
	}
	if e.follow && ctx.Err() != nil {
		err = nil
	}
	return Exported{Solves: e.solves, Incomplete: e.joiner.incomplete()}, err
}

func findStream(ctx context.Context, nc *nats.Conn, prefixText string) (jetstream.Stream, error) {
	prefix, err := names.NewPrefix(prefixText)
	if err != nil {
		return nil, err
	}
	js, err := jetstream.New(nc, jetstream.WithDefaultTimeout(brokerTimeout))
	if err != nil {
		return nil, err
	}
	stream, err := js.Stream(ctx, prefix.RecordStream())
	switch {
	case errors.Is(err, jetstream.ErrStreamNotFound):
		return nil, fmt.Errorf("no worker records on this broker (start one with ROUTESEQ_RECORD=true): %s: %w", prefix.RecordStream(), err)
	case errors.Is(err, nats.ErrNoResponders):
		return nil, fmt.Errorf("recording needs a broker with JetStream: %w", err)
	case err != nil:
		return nil, fmt.Errorf("stream %s: %w", prefix.RecordStream(), err)
	}
	return stream, nil
}

type export struct {
	stream jetstream.Stream
	out    io.Writer
	follow bool
	// last is the stream's newest message at the start, where an export that does not follow ends.
	last   uint64
	joiner joiner
	solves int
}

func (e *export) copy(ctx context.Context, prefetchBytes int) error {
	consumer, err := e.stream.OrderedConsumer(ctx, jetstream.OrderedConsumerConfig{})
	if err != nil {
		return err
	}
	messages, err := consumer.Messages(jetstream.PullMaxBytes(prefetchBytes))
	if err != nil {
		return err
	}
	defer messages.Stop()
	defer context.AfterFunc(ctx, messages.Stop)()
	for {
		msg, err := e.next(messages)
		if err != nil {
			return errors.Join(ctx.Err(), err)
		}
		if done, err := e.write(msg); done || err != nil {
			return err
		}
	}
}

func (e *export) next(messages jetstream.MessagesContext) (jetstream.Msg, error) {
	if e.follow {
		return messages.Next()
	}
	msg, err := messages.Next(jetstream.NextMaxWait(6 * brokerTimeout))
	if err != nil {
		return nil, fmt.Errorf("the broker stopped sending the recording: %w", err)
	}
	return msg, nil
}

func (e *export) write(msg jetstream.Msg) (done bool, err error) {
	meta, err := msg.Metadata()
	if err != nil {
		return false, err
	}
	if line := e.joiner.add(msg.Headers(), msg.Data()); line != nil {
		if _, err := e.out.Write(line); err != nil {
			return false, err
		}
		e.solves++
	}
	return !e.follow && (meta.Sequence.Stream >= e.last || meta.NumPending == 0), nil
}
