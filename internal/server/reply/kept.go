package reply

import (
	"context"
	"crypto/rand"
	"io"
	"strings"
	"sync"

	"github.com/a-h/templ"
)

// Kept renders a page once for local callers and once for others, as a whole class may ask for it at the same moment.
// The page must depend on nothing else but its nonce.
func Kept(page templ.Component) templ.Component {
	blank := rand.Text()
	var rendered sync.Map // by Caller.Local
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		text, found := rendered.Load(CallerOf(ctx).Local)
		if !found {
			var html strings.Builder
			nonce := templ.GetNonce(ctx)
			// templ keeps the nonce in a value that the derived context shares, so it is put back.
			err := page.Render(templ.WithNonce(ctx, blank), &html)
			if templ.WithNonce(ctx, nonce); err != nil {
				return err
			}
			text, _ = rendered.LoadOrStore(CallerOf(ctx).Local, html.String())
		}
		_, err := io.WriteString(w, strings.ReplaceAll(text.(string), blank, templ.GetNonce(ctx)))
		return err
	})
}
