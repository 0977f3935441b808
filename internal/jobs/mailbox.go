package jobs

import (
	"slices"
	"sync"
)

// What a reader may fall behind by before it misses frames.
const (
	mostFrames     = 1024
	mostFrameBytes = 2 << 20
)

// Mailbox passes events to one reader. Putting never blocks, and what it holds is bounded:
// newer news replaces older, and a reader that is far behind misses the oldest frames.
type Mailbox struct {
	mu     sync.Mutex
	status *Event // Queued, NoWorker or Started
	frames [][]byte
	bytes  int
	done   *Event
	wake   chan struct{}
}

// NewMailbox returns an empty mailbox.
func NewMailbox() *Mailbox { return &Mailbox{wake: make(chan struct{}, 1)} }

// Put adds an event. Whatever follows Done is dropped.
func (m *Mailbox) Put(event Event) {
	m.mu.Lock()
	defer m.mu.Unlock()
	switch {
	case m.done != nil:
	case event.Kind == Done:
		m.done = &event
	case event.Kind == Frame:
		m.frames = append(m.frames, event.Data)
		m.bytes += len(event.Data)
		for len(m.frames) > mostFrames || m.bytes > mostFrameBytes && len(m.frames) > 1 {
			m.takeFrame()
		}
	default:
		m.status, m.frames, m.bytes = &event, nil, 0
	}
	select {
	case m.wake <- struct{}{}:
	default:
	}
}

// Wake yields a value when there may be something new to take.
func (m *Mailbox) Wake() <-chan struct{} { return m.wake }

// Take returns the next event, if there is one. Done stays, and is returned again.
func (m *Mailbox) Take() (Event, bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	switch {
	case m.status != nil:
		event := *m.status
		m.status = nil
		return event, true
	case len(m.frames) > 0:
		return Event{Kind: Frame, Data: m.takeFrame()}, true
	case m.done != nil:
		return *m.done, true
	default:
		return Event{}, false
	}
}

func (m *Mailbox) takeFrame() []byte {
	frame := m.frames[0]
	m.frames = slices.Delete(m.frames, 0, 1)
	m.bytes -= len(frame)
	return frame
}
