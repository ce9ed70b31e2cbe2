package format

import (
	"bufio"
	"bytes"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// Text returns a text file as UTF-8 with no byte-order mark and with "\n" for every line end.
// It recognises UTF-16 and UTF-32. Bytes of a legacy code page pass unchanged, since which one is anyone's guess.
func Text(file io.Reader) io.Reader {
	buffered := bufio.NewReader(file)
	head, _ := buffered.Peek(4)
	var text io.Reader = buffered
	if wide := wideEncoding(head); wide != nil {
		text = transform.NewReader(buffered, wide.NewDecoder())
	} else if bytes.HasPrefix(head, []byte(byteOrderMark)) {
		_, _ = buffered.Discard(len(byteOrderMark)) // what was peeked is there
	}
	return &lineEnds{text: text}
}

const byteOrderMark = "\uFEFF"

// wideEncoding goes by the byte-order mark, or else by the zero bytes of a first character in ASCII.
func wideEncoding(head []byte) encoding.Encoding {
	if len(head) < 4 {
		head = append(bytes.Clone(head), "    "...)
	}
	switch first := string(head[:2]); {
	case string(head[2:4]) == "\x00\x00" && (first == "\xff\xfe" || head[1] == 0):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case first == "\x00\x00":
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case first == "\xff\xfe" || head[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case first == "\xfe\xff" || head[0] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// lineEnds turns "\r\n" and a lone "\r" into "\n", without waiting for the byte after a "\r".
type lineEnds struct {
	text    io.Reader
	afterCR bool
}

func (l *lineEnds) Read(p []byte) (int, error) {
	n, err := l.text.Read(p)
	if !l.afterCR && bytes.IndexByte(p[:n], '\r') < 0 {
		return n, err
	}
	kept := p[:0]
	for _, c := range p[:n] {
		switch {
		case c == '\r':
			kept = append(kept, '\n')
		case c != '\n' || !l.afterCR:
			kept = append(kept, c)
		}
		l.afterCR = c == '\r'
	}
	return len(kept), err
}
