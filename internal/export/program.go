package export

import (
	"context"
	"errors"
)

func program(context.Context, Source) (*Document, error) { return nil, errors.ErrUnsupported }
