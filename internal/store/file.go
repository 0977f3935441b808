package store

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/pressly/goose/v3"
	"modernc.org/sqlite"
	codes "modernc.org/sqlite/lib"

	"quboscope/internal/fault"
)

// FileName is the database's name in the data folder.
const FileName = "links.db"

const pageBytes = 4096 // SQLite's default

//go:embed migrations/*.sql
var migrations embed.FS

// Path returns where the database is.
func (s *Store) Path() string { return filepath.Join(s.dir, FileName) }

// Check opens the database now, and says why it cannot.
func (s *Store) Check(ctx context.Context) error {
	_, err := s.open(ctx)
	return err
}

// Close closes the database.
func (s *Store) Close() error {
	s.opening.Lock()
	defer s.opening.Unlock()
	if s.db == nil {
		return nil
	}
	return s.db.Close()
}

func (s *Store) open(ctx context.Context) (*sql.DB, error) {
	s.opening.Lock()
	defer s.opening.Unlock()
	if s.db != nil {
		return s.db, nil
	}
	if err := os.MkdirAll(s.dir, 0o700); err != nil {
		return nil, err
	}
	name, err := s.dataSource()
	if err != nil {
		return nil, err
	}
	db, err := sql.Open("sqlite", name)
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(1)
	if err := migrate(ctx, db); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	s.db = db
	return db, nil
}

// dataSource keeps SQLite's rollback journal: unlike a write-ahead log it leaves one file, which can still be read
// on a full, read-only or network disk. With that journal, only EXTRA makes a commit outlast a power cut,
// and on macOS only fullfsync.
func (s *Store) dataSource() (string, error) {
	path, err := filepath.Abs(s.Path())
	pragmas := url.Values{"_pragma": {
		"busy_timeout(10000)", "synchronous(EXTRA)", "fullfsync(ON)", "secure_delete(ON)",
		fmt.Sprintf("max_page_count(%d)", max(s.limits.TotalBytes/pageBytes, 1)),
	}}
	// As a URL, since a folder's name may hold ? or %. A Windows drive needs the slash before it.
	location := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"), RawQuery: pragmas.Encode()}
	return location.String(), err
}

func migrate(ctx context.Context, db *sql.DB) error {
	files, err := fs.Sub(migrations, "migrations")
	if err != nil {
		return err
	}
	provider, err := goose.NewProvider(goose.DialectSQLite3, db, files)
	if err != nil {
		return err
	}
	_, err = provider.Up(ctx)
	return err
}

// failure logs an error of the disk or the database, and words it for the person whose link it was.
func (s *Store) failure(ctx context.Context, err error, format string) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	s.log.ErrorContext(ctx, "the link store failed", "path", s.Path(), "error", err)
	reason := "the server cannot use its data folder"
	if failed, ok := errors.AsType[*sqlite.Error](err); ok {
		const primary = 0xff // the driver gives extended codes
		switch failed.Code() & primary {
		case codes.SQLITE_FULL:
			reason = "the server's disk, or its allowance for links, is full"
		case codes.SQLITE_READONLY:
			reason = "the server's data folder is read-only"
		case codes.SQLITE_BUSY:
			reason = "another program holds the server's database"
		}
	}
	return fault.New(fault.Unavailable, format, reason)
}
