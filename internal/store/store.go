// Package store keeps shared links in one SQLite file. A link's id comes from its content, so a link never changes,
// and it is on disk before its id is given out.
package store

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"log/slog"
	"strings"
	"sync"

	"golang.org/x/sync/semaphore"

	"quboscope/internal/fault"
)

// Limits bound what is stored.
type Limits struct {
	LinkBytes  int   // of one link, before it is compressed
	TotalBytes int64 // of the database
}

// DefaultLimits hold about a million links of a lesson's size.
func DefaultLimits() Limits { return Limits{LinkBytes: 16 << 20, TotalBytes: 2 << 30} }

// A link of a few kilobytes on disk may unpack to megabytes, and a class opens it all at once. So links above
// freeBytes take turns, with openBytes of them in hand at a time.
const (
	freeBytes = 128 << 10
	openBytes = 32 << 20
)

// Store is the links in a folder. It opens its file on first use, and tries again at each use until that works,
// so a bad disk stops nothing but links, and those only until it is mended.
type Store struct {
	dir    string
	limits Limits
	log    *slog.Logger

	// writing lines the writers up outside the database, so that a reader waits for one of them at most.
	writing sync.Mutex
	opening sync.Mutex
	db      *sql.DB
	inHand  *semaphore.Weighted
}

// New returns the store in a folder, which is made if need be.
func New(dir string, limits Limits, log *slog.Logger) *Store {
	return &Store{dir: dir, limits: limits, log: log, inHand: semaphore.NewWeighted(openBytes)}
}

// Put stores a link and returns its id, which is the same for the same content.
func (s *Store) Put(ctx context.Context, link Link) (string, error) {
	packed, err := pack(link, s.limits.LinkBytes)
	if err != nil {
		return "", err
	}
	id, err := s.insert(ctx, packed)
	if err != nil {
		return "", s.failure(ctx, err, "the link was not stored: %s; save your work as a file or use a long link, and tell whoever runs this server")
	}
	return id, nil
}

func (s *Store) insert(ctx context.Context, r record) (string, error) {
	db, err := s.open(ctx)
	if err != nil {
		return "", err
	}
	s.writing.Lock()
	defer s.writing.Unlock()
	holderOf := func(id string) *sql.Row { return db.QueryRowContext(ctx, "SELECT digest FROM links WHERE id = ?", id) }
	name := idAlphabet.EncodeToString(r.digest)
	for length := idLength; length <= len(name); length++ {
		id := name[:length]
		var holder []byte
		err := holderOf(id).Scan(&holder)
		if errors.Is(err, sql.ErrNoRows) {
			// No RETURNING here: its row would arrive before the commit has succeeded.
			_, err = db.ExecContext(ctx, "INSERT OR IGNORE INTO links (id, digest, bytes, body) VALUES (?, ?, ?, ?)", id, r.digest, r.bytes, r.body)
			if err == nil {
				err = holderOf(id).Scan(&holder) // another process may have come first
			}
		}
		if err != nil || bytes.Equal(holder, r.digest) {
			return id, err
		}
	}
	return "", errors.New("every id of the link is taken")
}

// Get returns the link of an id, in either case. A large link counts as in hand until ctx ends.
func (s *Store) Get(ctx context.Context, id string) (Link, error) {
	packed, err := s.read(ctx, strings.ToLower(id))
	if errors.Is(err, sql.ErrNoRows) {
		return Link{}, unknown(id)
	}
	if err != nil {
		return Link{}, s.failure(ctx, err, "the link cannot be read just now: %s; try again, or tell whoever runs this server")
	}
	return unpack(packed)
}

func (s *Store) read(ctx context.Context, id string) (r record, err error) {
	db, err := s.open(ctx)
	if err != nil {
		return r, err
	}
	if err := db.QueryRowContext(ctx, "SELECT bytes FROM links WHERE id = ?", id).Scan(&r.bytes); err != nil {
		return r, err
	}
	if share := int64(min(r.bytes, openBytes)); share > freeBytes && ctx.Done() != nil {
		if err := s.inHand.Acquire(ctx, share); err != nil {
			return r, err
		}
		context.AfterFunc(ctx, func() { s.inHand.Release(share) })
	}
	err = db.QueryRowContext(ctx, "SELECT body FROM links WHERE id = ?", id).Scan(&r.body)
	return r, err
}

func unknown(id string) error {
	return fault.New(fault.NotFound, "there is no link %.40q here; check that it was copied whole, "+
		"and that this is the server on which it was made", id)
}
