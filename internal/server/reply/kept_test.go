package reply_test

import (
	"context"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/a-h/templ"

	"quboscope/internal/server/reply"
)

func TestAKeptPageHasEachCallersOwnNonce(t *testing.T) {
	renderings := 0
	page := reply.Kept(templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		renderings++
		_, err := fmt.Fprint(w, templ.GetNonce(ctx), " ", reply.CallerOf(ctx).Local)
		return err
	}))
	for visit := range 4 {
		nonce, local := fmt.Sprint("nonce", visit), visit%2 == 0
		var got strings.Builder
		err := page.Render(templ.WithNonce(reply.WithCaller(t.Context(), reply.Caller{Local: local}), nonce), &got)
		if want := fmt.Sprint(nonce, " ", local); err != nil || got.String() != want {
			t.Errorf("got %q, %v; want %q", &got, err, want)
		}
	}
	if renderings != 2 {
		t.Errorf("the page was rendered %d times", renderings)
	}
}
