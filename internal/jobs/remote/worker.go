package remote

import (
	"context"
	"crypto/rand"
	"errors"
	"log/slog"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"golang.org/x/sync/errgroup"

	"quboscope/internal/jobs"
)

// Work offers a pool's seats until ctx ends. Jobs under way then have the grace period to finish;
// the server starts the others again elsewhere.
func Work(ctx context.Context, conn *nats.Conn, pool *jobs.Pool, grace time.Duration, log *slog.Logger) error {
	presence, err := conn.QueueSubscribe(presenceSubject, group, func(m *nats.Msg) { answer(m, nil) })
	if err != nil {
		return err
	}
	working, abandon := context.WithCancel(context.WithoutCancel(ctx))
	defer abandon()
	var sessions sync.WaitGroup
	offers, ctx := errgroup.WithContext(ctx)
	for _, lane := range jobs.Lanes() {
		offers.Go(func() error {
			for {
				opened, err := offer(ctx, conn, pool, lane)
				if err != nil {
					return err
				}
				if opened != nil {
					sessions.Go(func() { opened.serve(working, log) })
				}
			}
		})
	}
	if err = offers.Wait(); errors.Is(err, context.Canceled) {
		err = nil
	}
	err = errors.Join(err, presence.Unsubscribe())
	defer time.AfterFunc(grace, abandon).Stop()
	sessions.Wait()
	return err
}

// offer waits for a free seat, and then joins the queue group for one request.
// It returns no session if the seat went to a resumed job meanwhile.
func offer(ctx context.Context, conn *nats.Conn, pool *jobs.Pool, lane jobs.Lane) (*session, error) {
	free, err := pool.Reserve(ctx, lane, nil)
	if err != nil {
		return nil, err
	}
	free.Release() // An idle worker must not keep it from a job that resumes.
	request, err := awaitRequest(ctx, conn, lane)
	if err != nil {
		return nil, err
	}
	seat, found := pool.TryReserve(lane)
	if !found {
		answer(request, nil)
		return nil, nil
	}
	name := subject("session", rand.Text())
	opened, err := openSession(conn, name, seat)
	if err != nil {
		seat.Release()
		return nil, err
	}
	answer(request, []byte(name))
	return opened, nil
}

func awaitRequest(ctx context.Context, conn *nats.Conn, lane jobs.Lane) (*nats.Msg, error) {
	requests, err := conn.QueueSubscribeSync(seatSubject(lane), group)
	if err != nil {
		return nil, err
	}
	defer func() { _ = requests.Unsubscribe() }() // It fails if the one request has come.
	if err := requests.AutoUnsubscribe(1); err != nil {
		return nil, err
	}
	_ = conn.Publish(vacancySubject, []byte(lane)) // Only a hint: the server also asks at every heartbeat.
	return requests.NextMsgWithContext(ctx)
}

// answer replies to a request. If that fails, so does the request, and the server deals with it.
func answer(request *nats.Msg, data []byte) { _ = request.Respond(data) }
