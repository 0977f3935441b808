package qubo

import (
	"iter"
	"sort"
	"time"
)

// Stop is asked now and then during long work, on any thread, and ends the work by returning true from then on.
// A nil Stop never ends it.
type Stop func() bool

// The work between two looks at a Stop takes some milliseconds at the worst.
const (
	// pieceWork counts bits and links.
	pieceWork = 1 << 16
	// passWork counts terms. It is less, since each may be the first to touch a page of memory.
	passWork = 1 << 11
)

// Now reports whether the work must end.
func (stop Stop) Now() bool { return stop != nil && stop() }

// Pass hands over terms a piece at a time, and reports whether it reached their end.
// The first piece comes without a look, so small work is always finished.
func (stop Stop) Pass(terms []Term, handle func([]Term)) (finished bool) {
	for ; len(terms) > passWork; terms = terms[passWork:] {
		if handle(terms[:passWork]); stop.Now() {
			return false
		}
	}
	handle(terms)
	return true
}

// Allocate makes a slice, or returns nil if it was stopped. Clearing a large one is slow and cannot be interrupted, only left behind.
func Allocate[T any](stop Stop, length int) []T {
	const quickLength = 1 << 20
	if stop == nil || length <= quickLength {
		return make([]T, length)
	}
	made, looks := make(chan []T, 1), time.NewTicker(time.Millisecond)
	defer looks.Stop()
	if stop() {
		return nil
	}
	go func() { made <- make([]T, length) }()
	for !stop() {
		select {
		case slice := <-made:
			return slice
		case <-looks.C:
		}
	}
	return nil
}

// Cuts divides some bits into pieces of about equal work, given the number of links before each bit.
// It returns where each piece ends.
func Cuts(bits int, linksBefore func(bit int) int) (ends []int) {
	for from := 0; from < bits; {
		limit := from + linksBefore(from) + pieceWork
		from = 1 + sort.Search(bits-1, func(bit int) bool { return bit+1+linksBefore(bit+1) >= limit })
		ends = append(ends, from)
	}
	return ends
}

// Spans yields the start and end of each piece of some [Cuts]. The first comes without a look.
func (stop Stop) Spans(cuts []int) iter.Seq2[int, int] {
	return func(yield func(from, to int) bool) {
		from := 0
		for _, to := range cuts {
			if from > 0 && stop.Now() || !yield(from, to) {
				return
			}
			from = to
		}
	}
}
