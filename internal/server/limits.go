package server

import (
	"context"
	"io"
	"net/http"
	"time"

	"golang.org/x/sync/semaphore"

	"quboscope/internal/fault"
	"quboscope/internal/server/ration"
	"quboscope/internal/server/reply"
)

const (
	// freeBytes of each body are not counted as uploads, so that large ones never shut out a page's small calls.
	freeBytes = 128 << 10
	// skipTime is how long a refused body is read on.
	skipTime = 2 * time.Second
)

func (s *Server) checkRate() func(*http.Request) error {
	allowance := ration.New(s.config.HTTP.RequestsPerMinute)
	return func(r *http.Request) error {
		if !allowance.Take(reply.CallerOf(r.Context()).Address, 1) {
			return fault.New(fault.TooMany, "too many requests came from your address just now; wait a moment")
		}
		return nil
	}
}

// limitTime leaves the answer to the route, unlike chi's Timeout, which writes a second one.
func (s *Server) limitTime(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		ctx, cancel := context.WithTimeout(r.Context(), s.config.HTTP.Time)
		defer cancel()
		next.ServeHTTP(w, r.WithContext(ctx))
	})
}

// limitBodies bounds each request's body, and all of them together.
func (s *Server) limitBodies() func(http.Handler) http.Handler {
	most := int64(s.config.HTTP.BodyBytes)
	uploads := semaphore.NewWeighted(max(int64(s.config.HTTP.UploadBytes), most))
	return func(next http.Handler) http.Handler {
		return reply.Handler(func(w http.ResponseWriter, r *http.Request) error {
			if err := checkBody(r, most); err != nil {
				if r.Header.Get("Expect") == "" { // A caller who asks first has sent nothing yet.
					skip(w, r.Body)
				}
				return err
			}
			body := &boundedBody{ReadCloser: r.Body, w: w, most: most, uploads: uploads}
			defer func() { uploads.Release(body.counted) }()
			r.Body = body
			next.ServeHTTP(w, r)
			return nil
		})
	}
}

func checkBody(r *http.Request, most int64) error {
	switch encoding := r.Header.Get("Content-Encoding"); {
	case r.ContentLength > most:
		return tooLarge(most)
	case encoding != "" && encoding != "identity":
		return fault.New(fault.Malformed, "the server does not unpack requests; send the body without Content-Encoding")
	default:
		return nil
	}
}

// skip discards the rest of a refused body. Browsers and most libraries read no answer until they have sent it all,
// and would report a broken connection instead of the reason.
func skip(w http.ResponseWriter, body io.Reader) {
	if http.NewResponseController(w).SetReadDeadline(time.Now().Add(skipTime)) == nil {
		_, _ = io.Copy(io.Discard, body) // The refusal follows in any case.
	}
}

// boundedBody counts bytes as they arrive, so that announcing a large body and sending none holds nothing.
type boundedBody struct {
	io.ReadCloser
	w                   http.ResponseWriter
	most, read, counted int64
	uploads             *semaphore.Weighted
}

func (b *boundedBody) Read(into []byte) (int, error) {
	n, err := b.ReadCloser.Read(into)
	if refusal := b.count(n); refusal != nil {
		skip(b.w, b.ReadCloser)
		return 0, refusal
	}
	return n, err
}

func (b *boundedBody) count(bytes int) error {
	if b.read += int64(bytes); b.read > b.most {
		return tooLarge(b.most)
	}
	if due := b.read - freeBytes - b.counted; due > 0 {
		if !b.uploads.TryAcquire(due) {
			return fault.New(fault.Unavailable, "the server is busy with other large models; try again in a moment")
		}
		b.counted += due
	}
	return nil
}

func tooLarge(most int64) error {
	return fault.New(fault.TooLarge, "the request is larger than the server's limit of %d bytes; try a smaller instance, or the command line", most)
}
