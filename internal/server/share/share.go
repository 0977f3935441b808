// Package share makes and opens short links, for the page and the API alike.
package share

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline"
	"quboscope/internal/server/ration"
	"quboscope/internal/server/reply"
	"quboscope/internal/store"
	"quboscope/internal/workspace"
)

// bytesPerLink makes a large link count as many, so that one address cannot fill the store in a moment.
const bytesPerLink = 64 << 10

// Links are a server's short links.
type Links struct {
	store     *store.Store
	workspace *workspace.Workspace
	ration    *ration.Ration
}

// New returns the links in a store. Each address may make perMinute of them.
func New(store *store.Store, workspace *workspace.Workspace, perMinute int) *Links {
	return &Links{store: store, workspace: workspace, ration: ration.New(perMinute)}
}

// Saved is a link that is on disk.
type Saved struct {
	ID  string `json:"id"`
	URL string `json:"url"`
}

// Save stores a workbench. The page's state may be empty, and the source need not convert: a broken model is worth sending too.
func (l *Links) Save(ctx context.Context, in workspace.Input, page json.RawMessage) (Saved, error) {
	in, err := l.workspace.Resolve(in)
	if err != nil {
		return Saved{}, err
	}
	if page = bytes.TrimSpace(page); string(page) == "null" {
		page = nil
	}
	if len(page) > 0 && page[0] != '{' {
		return Saved{}, fault.New(fault.Malformed, "the page's state must be a JSON object")
	}
	caller := reply.CallerOf(ctx)
	if !l.ration.Take(caller.Address, 1+(len(in.Source)+len(page))/bytesPerLink) {
		return Saved{}, fault.New(fault.TooMany, "too many links were made from your address just now; wait a minute, or use a long link")
	}
	link := store.Link{Source: in.Source, Options: in.Options, Page: page}
	if q, err := l.workspace.QUBO(ctx, in); err == nil {
		link.Fingerprint = Fingerprint(q)
	}
	id, err := l.store.Put(ctx, link)
	if err != nil {
		return Saved{}, err
	}
	return Saved{ID: id, URL: caller.BaseURL + "/s/" + id}, nil
}

// Open returns the link of an id.
func (l *Links) Open(ctx context.Context, id string) (store.Link, error) { return l.store.Get(ctx, id) }

// Fingerprint is a digest of a QUBO's numbers, which tells whether a later release converts a link's model differently.
// Stored links hold it, so what goes into it must never change.
func Fingerprint(q *pipeline.QUBO) string {
	const batch, digestBytes = 32 << 10, 12
	hash := sha256.New()
	var pending []byte
	add := func(a, b, c int64) {
		pending = binary.AppendVarint(binary.AppendVarint(binary.AppendVarint(pending, a), b), c)
		if len(pending) >= batch {
			hash.Write(pending)
			pending = pending[:0]
		}
	}
	add(int64(q.Matrix.Bits), q.Scale, q.Matrix.Offset)
	for _, t := range q.Matrix.Terms {
		add(int64(t.I), int64(t.J), t.Q)
	}
	hash.Write(pending)
	return hex.EncodeToString(hash.Sum(nil)[:digestBytes])
}
