package xmltext

import (
	"bufio"
	"bytes"
	"io"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Unicode returns r's text without a byte-order mark, and in UTF-8 if it was
// in UTF-16. known is false if its first bytes do not tell the encoding.
func Unicode(r io.Reader) (text io.Reader, known bool) {
	const peeked = 4
	buffered := bufio.NewReader(r)
	head, _ := buffered.Peek(peeked) // a failure shows again when the text is read
	var decoder transform.Transformer
	switch {
	case bytes.HasPrefix(head, []byte("\xef\xbb\xbf")), bytes.HasPrefix(head, []byte("\xff\xfe")), bytes.HasPrefix(head, []byte("\xfe\xff")):
		decoder = unicode.BOMOverride(transform.Nop)
	case len(head) == peeked && head[1] == 0 && head[3] == 0:
		decoder = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder()
	case len(head) == peeked && head[0] == 0 && head[2] == 0:
		decoder = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder()
	default:
		return buffered, false
	}
	return transform.NewReader(buffered, decoder), true
}
