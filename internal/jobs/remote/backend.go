package remote

import (
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"quboscope/internal/jobs"
)

// Backend finds seats on workers.
type Backend struct {
	conn      *nats.Conn
	vacancies map[jobs.Lane]chan struct{}
}

// NewBackend returns a backend that lasts as long as the connection.
func NewBackend(conn *nats.Conn) (*Backend, error) {
	b := &Backend{conn: conn, vacancies: map[jobs.Lane]chan struct{}{}}
	for _, lane := range jobs.Lanes() {
		b.vacancies[lane] = make(chan struct{}, 1)
	}
	_, err := conn.Subscribe(vacancySubject, func(m *nats.Msg) {
		select {
		case b.vacancies[jobs.Lane(m.Data)] <- struct{}{}:
		default:
		}
	})
	return b, err
}

// Reserve waits for a worker with a free seat.
func (b *Backend) Reserve(ctx context.Context, lane jobs.Lane, present func(bool)) (jobs.Seat, error) {
	for {
		session, err := ask(ctx, b.conn, seatSubject(lane), nil)
		if len(session) > 0 {
			return &seat{conn: b.conn, session: string(session)}, nil
		}
		if errors.Is(err, nats.ErrNoResponders) {
			_, err = ask(ctx, b.conn, presenceSubject, nil)
		}
		present(err == nil)
		select {
		case <-b.vacancies[lane]:
		case <-time.After(heartbeat):
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

func ask(ctx context.Context, conn *nats.Conn, subject string, data []byte) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, silence)
	defer cancel()
	answer, err := conn.RequestWithContext(ctx, subject, data)
	if err != nil {
		return nil, err
	}
	return answer.Data, nil
}

// seat is the server's side of a session.
type seat struct {
	conn    *nats.Conn
	session string
}

// Release ends the session. If the message is lost, the worker ends it on hearing nothing more.
func (s *seat) Release() { _ = s.conn.Publish(s.session+"."+verbLeave, nil) }

func (s *seat) ask(ctx context.Context, verb string, data []byte) ([]byte, error) {
	answer, err := ask(ctx, s.conn, s.session+"."+verb, data)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", jobs.ErrLost, err)
	}
	return answer, nil
}

func (s *seat) Run(ctx context.Context, run jobs.Run) ([]byte, error) {
	// The wish goes first, so that a job that was paused in the line does not run ahead.
	wish, _ := run.Controls.Watch()
	if _, err := s.ask(ctx, verbWish, []byte(wish)); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(ctx)
	var beating sync.WaitGroup
	defer beating.Wait()
	defer cancel()
	beating.Go(func() {
		defer cancel() // which fails the request under way
		s.beat(ctx, run.Controls)
	})

	for piece := range slices.Chunk(run.Payload, pieceBytes(s.conn)) {
		if _, err := s.ask(ctx, verbWrite, piece); err != nil {
			return nil, err
		}
	}
	if _, err := s.ask(ctx, verbStart, []byte(run.Kind)); err != nil {
		return nil, err
	}
	events := gob.NewDecoder(&pieces{next: func() ([]byte, error) { return s.ask(ctx, verbRead, nil) }})
	for {
		var next event
		if err := events.Decode(&next); err != nil {
			return nil, err
		}
		if next.Done {
			return next.Data, next.err()
		}
		run.Emit(next.Data)
	}
}

// beat sends the owner's wish when it changes and at every heartbeat, until the worker does not answer.
func (s *seat) beat(ctx context.Context, controls *jobs.Controls) {
	for {
		wish, changed := controls.Watch()
		if _, err := s.ask(ctx, verbWish, []byte(wish)); err != nil {
			return
		}
		select {
		case <-changed:
		case <-time.After(heartbeat):
		case <-ctx.Done():
			return
		}
	}
}

// pieces reads a stream that comes in pieces, some of them empty.
type pieces struct {
	next func() ([]byte, error)
	rest []byte
}

func (p *pieces) Read(into []byte) (n int, err error) {
	for len(p.rest) == 0 {
		if p.rest, err = p.next(); err != nil {
			return 0, err
		}
	}
	n = copy(into, p.rest)
	p.rest = p.rest[n:]
	return n, nil
}
