package remote

import (
	"bytes"
	"context"
	"encoding/gob"
	"log/slog"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"quboscope/internal/jobs"
)

// session is the worker's side of one seat.
type session struct {
	conn         *nats.Conn
	seat         jobs.Seat
	subscription *nats.Subscription
	requests     chan *nats.Msg

	payload  []byte
	controls jobs.Controls
	mailbox  *jobs.Mailbox
	// The events pass from the mailbox through the encoder to unsent, as the server reads them.
	encoder *gob.Encoder
	unsent  bytes.Buffer
	done    bool
	reading *nats.Msg // the read that waits for an event
}

func openSession(conn *nats.Conn, name string, seat jobs.Seat) (s *session, err error) {
	const mostRequests = 8 // the server has a wish and one other under way, and then leaves
	s = &session{conn: conn, seat: seat, requests: make(chan *nats.Msg, mostRequests), mailbox: jobs.NewMailbox()}
	s.encoder = gob.NewEncoder(&s.unsent)
	s.subscription, err = conn.ChanSubscribe(name+".*", s.requests)
	return s, err
}

// serve answers the server until it leaves or falls silent, and then abandons the job if it still runs.
func (s *session) serve(ctx context.Context, log *slog.Logger) {
	defer s.seat.Release()
	var running sync.WaitGroup
	defer running.Wait()
	ctx, abandon := context.WithCancel(ctx)
	defer abandon()
	defer func() { _ = s.subscription.Unsubscribe() }() // It fails only on a closed connection.

	// Only the server's requests count as signs of life, not the job's own frames.
	silent := time.NewTimer(silence)
	for ctx.Err() == nil {
		select {
		case <-ctx.Done():
		case <-s.mailbox.Wake():
			s.answerRead(false)
		case <-silent.C:
			log.Warn("the server fell silent, so its job was abandoned")
			return
		case request := <-s.requests:
			silent.Reset(silence)
			switch request.Subject[strings.LastIndexByte(request.Subject, '.')+1:] {
			case verbWrite:
				s.payload = append(s.payload, request.Data...)
			case verbStart:
				running.Go(func() { s.run(ctx, string(request.Data), log) })
			case verbWish:
				s.controls.Set(jobs.Wish(request.Data))
				s.answerRead(true)
			case verbRead:
				s.reading = request
				s.answerRead(false)
				continue
			default:
				return
			}
			answer(request, nil)
		}
	}
}

func (s *session) run(ctx context.Context, kind string, log *slog.Logger) {
	began := time.Now()
	log.Debug("job started", "kind", kind, "bytes", len(s.payload))
	result, err := s.seat.Run(ctx, jobs.Run{
		Kind: kind, Payload: s.payload, Controls: &s.controls,
		Emit: func(frame []byte) { s.mailbox.Put(jobs.Event{Kind: jobs.Frame, Data: frame}) },
	})
	log.Debug("job ended", "kind", kind, "seconds", time.Since(began).Seconds(), "failed", err != nil)
	// What an abandoned job returns is cut short, and must not pass for its result.
	if ctx.Err() == nil {
		s.mailbox.Put(jobs.Event{Kind: jobs.Done, Data: result, Err: err})
	}
}

// answerRead gives a waiting read the next piece of the events.
func (s *session) answerRead(evenIfEmpty bool) {
	if s.reading == nil {
		return
	}
	size := pieceBytes(s.conn)
	for !s.done && s.unsent.Len() < size {
		next, found := s.mailbox.Take()
		if !found {
			break
		}
		s.done = next.Kind == jobs.Done
		_ = s.encoder.Encode(toWire(next)) // Neither the type nor the buffer can fail.
	}
	if s.unsent.Len() > 0 || evenIfEmpty {
		answer(s.reading, s.unsent.Next(size))
		s.reading = nil
	}
}
