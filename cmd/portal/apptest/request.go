package apptest

import (
	"bytes"
	"context"
	"io"
	"net/http"
)

// Request makes one call on a connection of its own. Unlike a Browser it
// returns a failure, for tests in which the server may be gone.
func Request(ctx context.Context, method, url string, header http.Header, body []byte) (status int, answer []byte, err error) {
	r, err := http.NewRequestWithContext(ctx, method, url, bytes.NewReader(body))
	if err != nil {
		return 0, nil, err
	}
	if r.Close = true; header != nil {
		r.Header = header
	}
	response, err := http.DefaultClient.Do(r)
	if err != nil {
		return 0, nil, err
	}
	defer response.Body.Close()
	answer, err = io.ReadAll(response.Body)
	return response.StatusCode, answer, err
}
