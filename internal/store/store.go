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

	"quboscope/internal/fault"
)

// Limits bound what is stored, as compressed bytes.
type Limits struct {
	LinkBytes  int
	TotalBytes int64
}

// DefaultLimits hold about a million links of a lesson's size.
func DefaultLimits() Limits { return Limits{LinkBytes: 4 << 20, TotalBytes: 2 << 30} }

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
}

// New returns the store in a folder, which is made if need be.
func New(dir string, limits Limits, log *slog.Logger) *Store {
	return &Store{dir: dir, limits: limits, log: log}
}

// Put stores a link and returns its id, which is the same for the same content.
func (s *Store) Put(ctx context.Context, link Link) (string, error) {
	body, digest, err := pack(link)
	if err != nil {
		return "", err
	}
	if len(body) > s.limits.LinkBytes {
		return "", fault.New(fault.TooLarge, "a short link holds at most %d bytes once compressed, and this takes %d; save it as a file instead",
			s.limits.LinkBytes, len(body))
	}
	id, err := s.insert(ctx, digest, body)
	if err != nil {
		return "", s.failure(ctx, err, "the link was not stored: %s; save your work as a file or use a long link, and tell whoever runs this server")
	}
	return id, nil
}

func (s *Store) insert(ctx context.Context, digest, body []byte) (string, error) {
	db, err := s.open(ctx)
	if err != nil {
		return "", err
	}
	s.writing.Lock()
	defer s.writing.Unlock()
	holderOf := func(id string) *sql.Row { return db.QueryRowContext(ctx, "SELECT digest FROM links WHERE id = ?", id) }
	name := idAlphabet.EncodeToString(digest)
	for length := idLength; length <= len(name); length++ {
		id := name[:length]
		var holder []byte
		err := holderOf(id).Scan(&holder)
		if errors.Is(err, sql.ErrNoRows) {
			// No RETURNING here: its row would arrive before the commit has succeeded.
			if _, err = db.ExecContext(ctx, "INSERT OR IGNORE INTO links (id, digest, body) VALUES (?, ?, ?)", id, digest, body); err == nil {
				err = holderOf(id).Scan(&holder) // another process may have come first
			}
		}
		if err != nil || bytes.Equal(holder, digest) {
			return id, err
		}
	}
	return "", errors.New("every id of the link is taken")
}

// Get returns the link of an id, in either case.
func (s *Store) Get(ctx context.Context, id string) (Link, error) {
	var body []byte
	db, err := s.open(ctx)
	if err == nil {
		err = db.QueryRowContext(ctx, "SELECT body FROM links WHERE id = ?", strings.ToLower(id)).Scan(&body)
	}
	if errors.Is(err, sql.ErrNoRows) {
		return Link{}, unknown(id)
	}
	if err != nil {
		return Link{}, s.failure(ctx, err, "the link cannot be read just now: %s; try again, or tell whoever runs this server")
	}
	return unpack(body)
}

func unknown(id string) error {
	return fault.New(fault.NotFound, "there is no link %.40q here; check that it was copied whole, "+
		"and that this is the server on which it was made", id)
}
