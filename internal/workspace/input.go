package workspace

import (
	"crypto/sha256"
	"encoding/base64"
	"strings"
	"unicode/utf8"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline"
	"quboscope/internal/plaintext"
)

// Input is what a person has in the editor: FlatZinc or a QUBO file, and the options.
type Input struct {
	Source string `json:"source,omitempty"`
	// Key stands for a source that was sent before, and counts only when Source is empty.
	Key     string           `json:"key,omitempty"`
	Options pipeline.Options `json:"options"`
}

const (
	keyBytes = 18
	// sourceOverhead stands for the entry that holds a text.
	sourceOverhead = 256
)

// Resolve returns the input with both its Source and its Key, and keeps the source for later calls by key.
// If a key's source is no longer kept, the error is of the kind [fault.Expired].
func (w *Workspace) Resolve(in Input) (Input, error) {
	if in.Source == "" && in.Key != "" {
		source, found := w.cache.get(sourceKey(in))
		if !found {
			return Input{}, fault.New(fault.Expired, "the server no longer holds the model of that key; send its source again")
		}
		in.Source = source.value.(string)
		return in, nil
	}
	if len(in.Source) > w.limits.Model.Bytes {
		return Input{}, fault.New(fault.TooLarge, "the model is larger than the limit of %d bytes; try a smaller instance", w.limits.Model.Bytes)
	}
	sum := sha256.Sum256([]byte(in.Source))
	in.Key = base64.RawURLEncoding.EncodeToString(sum[:keyBytes])
	w.cache.put(sourceKey(in), "", sized{in.Source, len(in.Source) + sourceOverhead})
	return in, nil
}

// AsText decodes a source that is not UTF-8, such as an uploaded file, since JSON could not carry it.
func (in Input) AsText() Input {
	if !utf8.ValidString(in.Source) || strings.ContainsRune(in.Source, 0) {
		in.Source = plaintext.Decode([]byte(in.Source))
	}
	return in
}

// The keys of the cache. Each thing holds on to the one before it.

func sourceKey(in Input) string { return "source " + in.Key }

func conversionKey(in Input) string {
	return "conversion " + in.Key + "?" + in.Options.Unweighted().Query().Encode()
}

func quboKey(in Input) string { return "qubo " + in.Key + "?" + in.Options.Query().Encode() }
