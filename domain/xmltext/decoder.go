// Package xmltext decodes XML in whatever encoding it arrives.
package xmltext

import (
	"bufio"
	"bytes"
	"encoding/xml"
	"io"
	"strings"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// NewDecoder reads r in the encoding that its byte-order mark or declaration names.
func NewDecoder(r io.Reader) *xml.Decoder {
	buffered := bufio.NewReader(r)
	head, _ := buffered.Peek(3)
	marked := bytes.HasPrefix(head, []byte("\xef\xbb\xbf")) || bytes.HasPrefix(head, []byte("\xff\xfe")) ||
		bytes.HasPrefix(head, []byte("\xfe\xff"))
	var source io.Reader = buffered
	if marked {
		source = transform.NewReader(buffered, unicode.BOMOverride(transform.Nop))
	}
	decoder := xml.NewDecoder(source)
	decoder.CharsetReader = func(name string, input io.Reader) (io.Reader, error) {
		// A declaration that was readable without a mark is not in UTF-16, whatever it says.
		if marked || strings.HasPrefix(strings.ToLower(name), "utf-16") {
			return input, nil
		}
		encoding, err := htmlindex.Get(name)
		if err != nil {
			return nil, err
		}
		return encoding.NewDecoder().Reader(input), nil
	}
	return decoder
}
