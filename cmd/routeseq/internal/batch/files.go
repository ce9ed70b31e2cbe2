package batch

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
	"strings"

	"github.com/routeseq/routeseq/adapter/format"
	"github.com/routeseq/routeseq/vrp"
)

// Files reads the requests of each file in turn; "-" is stdin. A file that
// cannot be opened is one bad entry, so that the others are still solved.
func Files(paths []string, stdin io.Reader) iter.Seq[format.Entry] {
	return func(yield func(format.Entry) bool) {
		for _, path := range paths {
			if !readFile(path, stdin, yield) {
				return
			}
		}
	}
}

func readFile(path string, stdin io.Reader, yield func(format.Entry) bool) bool {
	// The name may become an id, and a path need not be text.
	source, name := stdin, strings.ToValidUTF8(path, "\uFFFD")
	if path == "-" {
		name = "stdin"
	} else {
		file, err := open(path)
		if err != nil {
			fault := &vrp.Error{Code: vrp.CodeInvalid, Message: fmt.Sprintf("cannot open the file: %v (%s)", err, name)}
			return yield(format.Entry{Request: new(vrp.Request), Err: fault, Place: name})
		}
		defer file.Close()
		source = file
	}
	for entry := range format.Requests(source, name) {
		if !yield(entry) {
			return false
		}
	}
	return true
}

func open(path string) (*os.File, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return nil, errors.New("it is a folder, so name the files in it")
	}
	file, err := os.Open(path)
	if withPath, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, withPath.Err
	}
	return file, err
}
