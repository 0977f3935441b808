package server

import (
	"context"
	"io"
	"net/http"

	"golang.org/x/sync/semaphore"

	"quboscope/internal/fault"
	"quboscope/internal/server/ration"
	"quboscope/internal/server/reply"
)

// freeBytes of each body are not counted as uploads, so that large ones never shut out a page's small calls.
const freeBytes = 32 << 10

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
			switch encoding := r.Header.Get("Content-Encoding"); {
			case r.ContentLength > most:
				return tooLarge(most)
			case encoding != "" && encoding != "identity":
				return fault.New(fault.Malformed, "the server does not unpack requests; send the body without Content-Encoding")
			}
			body := &boundedBody{ReadCloser: r.Body, most: most, uploads: uploads}
			defer func() { uploads.Release(body.counted) }()
			r.Body = body
			next.ServeHTTP(w, r)
			return nil
		})
	}
}

// boundedBody counts bytes as they arrive, so that announcing a large body and sending none holds nothing.
type boundedBody struct {
	io.ReadCloser
	most, read, counted int64
	uploads             *semaphore.Weighted
}

func (b *boundedBody) Read(into []byte) (int, error) {
	n, err := b.ReadCloser.Read(into)
	if b.read += int64(n); b.read > b.most {
		return 0, tooLarge(b.most)
	}
	if due := b.read - freeBytes - b.counted; due > 0 {
		if !b.uploads.TryAcquire(due) {
			return 0, fault.New(fault.Unavailable, "the server is busy with other large models; try again in a moment")
		}
		b.counted += due
	}
	return n, err
}

func tooLarge(most int64) error {
	return fault.New(fault.TooLarge, "the request is larger than the server's limit of %d bytes; try a smaller instance, or the command line", most)
}
