package outbound

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptrace"
	"sync/atomic"
)

// ErrNotSent marks a failure before any of the request had left. After every
// other failure, the receiver may have done the work.
var ErrNotSent = errors.New("the request was not sent")

// Response is an answer, read to its end.
type Response struct {
	Status int
	Header http.Header
	Raw    []byte
}

// Do makes a call and reads an answer of at most limit bytes.
func Do(client *http.Client, r *http.Request, limit int64) (Response, error) {
	var connected atomic.Bool
	trace := &httptrace.ClientTrace{GotConn: func(httptrace.GotConnInfo) { connected.Store(true) }}
	response, err := client.Do(r.WithContext(httptrace.WithClientTrace(r.Context(), trace))) //nolint:gosec // the client's Policy guards the address
	if err != nil {
		if !connected.Load() {
			err = fmt.Errorf("%w: %w", ErrNotSent, err)
		}
		return Response{}, err
	}
	defer response.Body.Close()
	raw, err := io.ReadAll(io.LimitReader(response.Body, limit+1))
	if err != nil {
		return Response{}, fmt.Errorf("reading the answer: %w", err)
	}
	if int64(len(raw)) > limit {
		return Response{}, fmt.Errorf("the answer is larger than %d bytes", limit)
	}
	return Response{response.StatusCode, response.Header, raw}, nil
}
