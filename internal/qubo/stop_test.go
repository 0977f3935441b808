package qubo

import (
	"slices"
	"testing"
)

func TestCutsFollowTheWork(t *testing.T) {
	// Bit 2 alone has more links than a piece.
	before := []int{0, 1, 2, 3 * pieceWork, 3*pieceWork + 1}
	cuts := Cuts(5, func(bit int) int { return before[bit] })
	if !slices.Equal(cuts, []int{3, 5}) {
		t.Fatalf("got %v", cuts)
	}
	for want, stop := range map[int]Stop{5: nil, 3: func() bool { return true }} {
		reached := 0
		for from, to := range stop.Spans(cuts) {
			reached += to - from
		}
		if reached != want {
			t.Errorf("reached bit %d, want %d", reached, want)
		}
	}
}

func TestAStoppedPassSaysSo(t *testing.T) {
	for _, c := range []struct {
		terms, handled int
		stopped        bool
	}{{0, 0, true}, {passWork, passWork, true}, {passWork + 1, passWork, true}, {2*passWork + 1, 2*passWork + 1, false}} {
		handled := 0
		finished := Stop(func() bool { return c.stopped }).Pass(make([]Term, c.terms), func(terms []Term) { handled += len(terms) })
		if handled != c.handled || finished != (c.handled == c.terms) {
			t.Errorf("%+v: handled %d, finished = %v", c, handled, finished)
		}
	}
}

func TestALargeAllocationCanBeStopped(t *testing.T) {
	const length = 1 << 21
	if got := Allocate[byte](func() bool { return false }, length); len(got) != length {
		t.Errorf("got %d bytes", len(got))
	}
	for last := 1; last <= 2; last++ {
		looks := 0
		if got := Allocate[byte](func() bool { looks++; return looks >= last }, length); got != nil {
			t.Errorf("got %d bytes after a stop at look %d", len(got), last)
		}
	}
}
