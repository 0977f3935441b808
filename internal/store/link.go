package store

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/base32"
	"encoding/json"
	"errors"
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

// record is a link as the database holds it.
type record struct {
	digest []byte // ids are cut from it
	bytes  int    // of the stored form
	body   []byte // the stored form, compressed
}

// errDamaged does not say how, since that might quote the model.
var errDamaged = errors.New("a stored link is damaged")

func pack(link Link, mostBytes int) (record, error) {
	var text, packed bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(storedForm{formVersion, link}); err != nil {
		return record{}, err
	}
	if text.Len() > mostBytes {
		return record{}, fault.New(fault.TooLarge, "a short link holds at most %d bytes, and this takes %d; save it as a file instead", mostBytes, text.Len())
	}
	compressor := gzip.NewWriter(&packed)
	_, err := compressor.Write(text.Bytes())
	err = errors.Join(err, compressor.Close())
	digest := sha256.Sum256(text.Bytes())
	return record{digest[:], text.Len(), packed.Bytes()}, err
}

// unpack inflates no more than the record says it holds.
func unpack(r record) (Link, error) {
	decompressor, err := gzip.NewReader(bytes.NewReader(r.body))
	if err != nil {
		return Link{}, errDamaged
	}
	text, err := io.ReadAll(io.LimitReader(decompressor, int64(r.bytes)+1))
	if err != nil || len(text) != r.bytes {
		return Link{}, errDamaged
	}
	// A later form may not fit today's types, but its version comes first and is read all the same.
	var form storedForm
	err = json.Unmarshal(text, &form)
	if form.Version > formVersion {
		return Link{}, fault.New(fault.Unsupported, "this link was stored by a later release of QuboScope; upgrade the server to open it")
	}
	if err != nil || form.Version < 1 {
		return Link{}, errDamaged
	}
	return form.Link, nil
}
