package api

import (
	"bytes"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"net/url"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline"
	"quboscope/internal/server/reply"
	"quboscope/internal/workspace"
)

// request is a model with its options, and what else came with it.
type request struct {
	workspace.Input
	// own holds the query's keys that belong to the route.
	own url.Values
	// samples is nil unless the body is a form that has them.
	samples []byte
}

// readRequest reads a body that is the model, or a form of files. The query holds the options and the route's own keys.
func readRequest(r *http.Request, ownKeys ...string) (*request, error) {
	query, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return nil, fault.New(fault.Malformed, "the query cannot be read; percent-encode its values, %% and ; included")
	}
	read := &request{own: url.Values{}}
	for _, key := range ownKeys {
		read.own[key] = query[key]
		delete(query, key)
	}
	if read.Options, err = pipeline.ParseOptions(query); err != nil {
		return nil, err
	}
	body, err := reply.Body(r)
	if err != nil {
		return nil, err
	}
	if mediaType, parameters, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); mediaType == "multipart/form-data" {
		return read, read.readForm(multipart.NewReader(bytes.NewReader(body), parameters["boundary"]))
	}
	read.Source = string(body)
	return read, nil
}

func (r *request) readForm(form *multipart.Reader) error {
	for {
		part, err := form.NextPart()
		if err == io.EOF { //nolint:errorlint // A wrapped EOF means that the form broke off.
			return nil
		}
		var content []byte
		if err == nil {
			content, err = io.ReadAll(part)
		}
		switch {
		case err != nil:
			return fault.New(fault.Malformed, "the form cannot be read; send it as curl -F does")
		case part.FormName() == "model":
			r.Source = string(content)
		case part.FormName() == "samples":
			r.samples = content
		default:
			return fault.New(fault.Malformed, "the form has a field %.40q; send model and samples, with the options in the query", part.FormName())
		}
	}
}

// value returns one of the route's own keys. The last counts, as with a flag.
func (r *request) value(key string) string {
	if values := r.own[key]; len(values) > 0 {
		return values[len(values)-1]
	}
	return ""
}
