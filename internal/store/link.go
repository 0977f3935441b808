package store

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/base32"
	"encoding/json"
	"fmt"
	"io"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline"
)

// Link is a workbench as it was shared.
type Link struct {
	Source  string           `json:"source"`
	Options pipeline.Options `json:"options"`
	// Page is the rest of the page's state, a JSON object that only the page reads.
	Page json.RawMessage `json:"page,omitempty"`
	// Fingerprint is that of the QUBO when the link was made, or empty if there was none.
	Fingerprint string `json:"fingerprint,omitempty"`
}

// formVersion counts the changes to the stored form. Every earlier version must still open:
// keep its fixture in testdata, and convert it in unpack.
const formVersion = 1

type storedForm struct {
	Version int `json:"version"`
	Link
}

// idLength gives 60 bits. An id is longer only if another link has taken those.
const idLength = 12

// idAlphabet has one case and no i, l, o or u, since ids are read off a projector and typed.
var idAlphabet = base32.NewEncoding("0123456789abcdefghjkmnpqrstvwxyz").WithPadding(base32.NoPadding)

// pack returns the compressed stored form, and the digest that ids are cut from.
func pack(link Link) (body, digest []byte, err error) {
	var packed bytes.Buffer
	hash, compressor := sha256.New(), gzip.NewWriter(&packed)
	if err := json.NewEncoder(io.MultiWriter(hash, compressor)).Encode(storedForm{formVersion, link}); err != nil {
		return nil, nil, err
	}
	err = compressor.Close()
	return packed.Bytes(), hash.Sum(nil), err
}

func unpack(body []byte) (Link, error) {
	decompressor, err := gzip.NewReader(bytes.NewReader(body))
	if err != nil {
		return Link{}, fmt.Errorf("a stored link is damaged: %w", err)
	}
	text, err := io.ReadAll(decompressor)
	if err != nil {
		return Link{}, fmt.Errorf("a stored link is damaged: %w", err)
	}
	// A later form may not fit today's types, so its version is read alone.
	var head struct{ Version int }
	if json.Unmarshal(text, &head) == nil && head.Version > formVersion {
		return Link{}, fault.New(fault.Unsupported, "this link was stored by a later release of QuboScope; upgrade the server to open it")
	}
	var form storedForm
	if err := json.Unmarshal(text, &form); err != nil {
		return Link{}, fmt.Errorf("a stored link is damaged: %w", err)
	}
	return form.Link, nil
}
