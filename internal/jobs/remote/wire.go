package remote

import (
	"errors"
	"strings"
	"time"

	"github.com/nats-io/nats.go"

	"quboscope/internal/fault"
	"quboscope/internal/jobs"
	"quboscope/internal/version"
)

const (
	// heartbeat is how often the server speaks to a session, and looks for workers while none has a seat.
	heartbeat = 250 * time.Millisecond
	// silence is how long either side waits before it takes the other for dead.
	silence = 5 * time.Second
	// mostPiece keeps one job's bytes from holding up the others on a connection.
	mostPiece = 256 << 10
)

const group = "workers"

// subject has the release in it, since a worker of another release might convert a model differently.
func subject(tokens ...string) string {
	return "quboscope." + strings.ReplaceAll(version.Release(), ".", "-") + "." + strings.Join(tokens, ".")
}

var (
	presenceSubject = subject("present") // any worker answers
	vacancySubject  = subject("vacancy") // a worker says that it has a seat in the lane that the message names
)

func seatSubject(lane jobs.Lane) string { return subject("seat", string(lane)) }

// The last token of a request to a session.
const (
	verbWrite = "write" // a piece of the payload
	verbStart = "start" // the job's kind
	verbRead  = "read"  // answered by the next piece of the events, which is empty if a wish comes first
	verbWish  = "wish"
	verbLeave = "leave"
)

func pieceBytes(conn *nats.Conn) int { return int(min(max(conn.MaxPayload(), 1), mostPiece)) }

// event is a frame or the end of a job, as gob carries it.
type event struct {
	Data    []byte
	Done    bool
	Fault   *fault.Error
	Stopped bool
	Failure string // any other error
}

func toWire(e jobs.Event) event {
	sent := event{Data: e.Data, Done: e.Kind == jobs.Done, Stopped: errors.Is(e.Err, jobs.ErrStopped)}
	if sent.Fault, _ = errors.AsType[*fault.Error](e.Err); e.Err != nil {
		sent.Failure = e.Err.Error()
	}
	return sent
}

func (e event) err() error {
	switch {
	case e.Fault != nil:
		return e.Fault
	case e.Stopped:
		return jobs.ErrStopped
	case e.Failure != "":
		return errors.New("on a worker: " + e.Failure)
	default:
		return nil
	}
}
