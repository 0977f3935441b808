package live

import (
	"context"

	"github.com/a-h/templ"
)

// fragments says which component goes into which field of an answer.
type fragments map[*string]templ.Component

func (f fragments) render(ctx context.Context) error {
	for field, component := range f {
		html, err := templ.ToGoHTML(ctx, component)
		if err != nil {
			return err
		}
		*field = string(html)
	}
	return nil
}
