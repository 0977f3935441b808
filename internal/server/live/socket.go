package live

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"net/http"
	"sync"
	"time"

	"github.com/gorilla/websocket"
	"golang.org/x/time/rate"

	"quboscope/internal/fault"
	"quboscope/internal/server/reply"
)

const (
	// A peer that sends faster than this is read more slowly.
	messagesPerSecond, messageBurst = 20, 50
	// goodbyeTime is how long a close frame may take.
	goodbyeTime = time.Second
)

// The default CheckOrigin refuses pages of other hosts.
var upgrader = websocket.Upgrader{
	HandshakeTimeout: 10 * time.Second,
	WriteBufferPool:  &sync.Pool{},
	Error: func(w http.ResponseWriter, _ *http.Request, status int, _ error) {
		reply.Refuse(w, reply.Problem{Status: status, Error: "this route is a websocket for pages of this server; see docs/websocket.md"})
	},
}

func (s *Service) serveSocket(w http.ResponseWriter, r *http.Request) {
	conn, err := upgrader.Upgrade(w, r, nil)
	if err != nil {
		return // The upgrader has answered.
	}
	// A script cannot read why a handshake was refused, but it can read why a socket was closed.
	address := reply.CallerOf(r.Context()).Address
	if refusal := s.admit(address); refusal != "" {
		goodbye(conn, websocket.CloseTryAgainLater, refusal)
		return
	}
	defer s.dismiss(address)
	defer context.AfterFunc(s.closing, func() { goodbye(conn, websocket.CloseGoingAway, "the server is stopping") })()

	peer := &socket{conn: conn, patience: s.limits.Patience}
	conn.SetReadLimit(int64(s.limits.MessageBytes))
	session := &session{Service: s, client: rand.Text(), send: peer.send, tasks: map[uint32]*task{}}
	ctx, leave := context.WithCancel(r.Context())
	session.busy.Go(func() { peer.ping(ctx) })
	peer.read(ctx, session.receive)
	leave()
	_ = conn.Close() // It frees any writer, and fails only if the socket is closed already.
	session.busy.Wait()
}

func goodbye(conn *websocket.Conn, code int, reason string) {
	// A peer that misses the goodbye sees the connection end all the same.
	_ = conn.WriteControl(websocket.CloseMessage, websocket.FormatCloseMessage(code, reason), time.Now().Add(goodbyeTime))
	_ = conn.Close()
}

// socket keeps to gorilla's rule of one reader and one writer at a time, and drops a peer that has gone quiet.
type socket struct {
	conn     *websocket.Conn
	patience time.Duration
	writing  sync.Mutex
}

// send blocks while the peer is slow. The job does not: its mailbox drops the oldest frames meanwhile.
func (s *socket) send(ctx context.Context, news message) {
	data, err := json.Marshal(news)
	if err != nil {
		data, _ = json.Marshal(failure(ctx, news.ID, err)) // A problem always encodes.
	}
	s.writing.Lock()
	defer s.writing.Unlock()
	if s.conn.SetWriteDeadline(time.Now().Add(s.patience)) != nil || s.conn.WriteMessage(websocket.TextMessage, data) != nil {
		_ = s.conn.Close() // The read loop sees that, and ends the jobs.
	}
}

func (s *socket) ping(ctx context.Context) {
	const pingsPerPatience = 3
	ticker := time.NewTicker(s.patience / pingsPerPatience)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			// If no ping gets through, no pong comes, and the read loop ends.
			_ = s.conn.WriteControl(websocket.PingMessage, nil, time.Now().Add(s.patience))
		case <-ctx.Done():
			return
		}
	}
}

// read returns at the first error, which is how a closed tab shows.
func (s *socket) read(ctx context.Context, receive func(context.Context, []byte)) {
	alive := func(string) error { return s.conn.SetReadDeadline(time.Now().Add(s.patience)) }
	s.conn.SetPongHandler(alive)
	pace := rate.NewLimiter(messagesPerSecond, messageBurst)
	for pace.Wait(ctx) == nil && alive("") == nil {
		kind, data, err := s.conn.ReadMessage()
		switch {
		case err != nil:
			return
		case kind == websocket.TextMessage:
			receive(ctx, data)
		default:
			s.send(ctx, failure(ctx, 0, fault.New(fault.Malformed, "the message is binary; send JSON as text")))
		}
	}
}
