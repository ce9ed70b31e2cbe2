// Package streams creates the JetStream streams that are missing, and leaves alone those that exist.
package streams

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"

	"github.com/nats-io/nats.go/jetstream"
)

// Error codes of the JetStream API that the library does not name.
const (
	codeNoStorage jetstream.ErrorCode = 10047
	codeNoPeers   jetstream.ErrorCode = 10005
)

// Ensure finds or creates a stream. It settles for a smaller one on a broker that cannot reserve the whole size.
func Ensure(ctx context.Context, js jetstream.JetStream, config jetstream.StreamConfig, log *slog.Logger) (jetstream.Stream, error) {
	for {
		stream, err := findOrCreate(ctx, js, config)
		if !lacksStorage(err) || config.MaxBytes < 4<<20 {
			return stream, err
		}
		config.MaxBytes /= 4
		log.Warn("the broker has too little storage; trying a smaller stream", "stream", config.Name, "max_bytes", config.MaxBytes)
	}
}

// findOrCreate never updates: that would overwrite an operator's settings, and racing updates time out in a cluster.
func findOrCreate(ctx context.Context, js jetstream.JetStream, config jetstream.StreamConfig) (jetstream.Stream, error) {
	stream, err := js.Stream(ctx, config.Name)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		stream, err = js.CreateStream(ctx, config)
	}
	if errors.Is(err, jetstream.ErrStreamNameAlreadyInUse) {
		stream, err = js.Stream(ctx, config.Name)
	}
	if err != nil {
		return nil, fmt.Errorf("stream %s: %w", config.Name, err)
	}
	return stream, nil
}

// lacksStorage also knows a cluster's way of saying so, which is that no server is suitable.
func lacksStorage(err error) bool {
	return HasCode(err, codeNoStorage) || HasCode(err, codeNoPeers) && strings.Contains(err.Error(), "insufficient storage")
}

// HasCode reports whether err is this error of the JetStream API.
func HasCode(err error, code jetstream.ErrorCode) bool {
	api, ok := errors.AsType[*jetstream.APIError](err)
	return ok && api.ErrorCode == code
}
