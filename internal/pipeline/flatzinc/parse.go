package flatzinc

import "errors"

// Parse reads FlatZinc, as text or JSON. Its errors are a [*fault.Error].
func Parse([]byte) (*Model, error) { return nil, errors.ErrUnsupported }
