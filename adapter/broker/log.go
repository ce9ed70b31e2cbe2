package broker

import (
	"fmt"
	"log/slog"
	"strings"
)

// serverLog passes the server's messages to slog. The server reports a failed start
// only through Fatalf, which in its own logger ends the process.
type serverLog struct {
	log   *slog.Logger
	fatal chan error
}

func (l *serverLog) Fatalf(format string, v ...any) {
	select {
	case l.fatal <- fmt.Errorf(format, v...):
	default:
	}
}

func (l *serverLog) Errorf(format string, v ...any) {
	l.log.Error("broker", "detail", fmt.Sprintf(format, v...))
}

func (l *serverLog) Warnf(format string, v ...any) {
	l.log.Warn("broker", "detail", fmt.Sprintf(format, v...))
}

func (l *serverLog) Noticef(format string, v ...any) {
	l.log.Debug("broker", "detail", fmt.Sprintf(format, v...))
}

func (*serverLog) Debugf(string, ...any) {}
func (*serverLog) Tracef(string, ...any) {}

// isAddressInUse reads the text, since the server has already flattened the cause into it.
func isAddressInUse(err error) bool {
	return strings.Contains(err.Error(), "address already in use")
}
