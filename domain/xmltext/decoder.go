// Package xmltext decodes XML in whatever encoding it arrives, and tells UTF-16 in other text too.
package xmltext

import (
	"encoding/xml"
	"io"
	"strings"

	"golang.org/x/text/encoding/htmlindex"
)

// NewDecoder reads r in the encoding that its first bytes or its declaration tell.
func NewDecoder(r io.Reader) *xml.Decoder {
	source, known := Unicode(r)
	decoder := xml.NewDecoder(source)
	decoder.CharsetReader = func(name string, input io.Reader) (io.Reader, error) {
		// A declaration that was readable as it came is not in UTF-16, whatever it says.
		if known || strings.HasPrefix(strings.ToLower(name), "utf-16") {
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
