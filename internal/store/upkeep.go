package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Delete removes a link and overwrites its bytes. A server that is running on the folder sees that at once.
func (s *Store) Delete(ctx context.Context, id string) error {
	db, err := s.openExisting(ctx)
	if err != nil {
		return err
	}
	result, err := db.ExecContext(ctx, "DELETE FROM links WHERE id = ?", strings.ToLower(id))
	if err != nil {
		return err
	}
	if deleted, err := result.RowsAffected(); err != nil || deleted > 0 {
		return err
	}
	return unknown(id)
}

// Backup writes a consistent copy of the database to a new file, also while a server is using it.
func (s *Store) Backup(ctx context.Context, path string) (err error) {
	db, err := s.openExisting(ctx)
	if err != nil {
		return err
	}
	// SQLite takes an empty file, and making it here keeps it private and leaves an older backup alone.
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s exists already; name a new file", path)
	}
	if err != nil {
		return err
	}
	// Absolute, so that no name is taken for a URL.
	if path, err = filepath.Abs(path); err == nil {
		_, err = db.ExecContext(ctx, "VACUUM INTO ?", path)
	}
	if err = errors.Join(err, file.Sync(), file.Close()); err != nil {
		return errors.Join(err, os.Remove(file.Name()))
	}
	return nil
}

// openExisting keeps a mistyped folder from passing for one with no links.
func (s *Store) openExisting(ctx context.Context) (*sql.DB, error) {
	if _, err := os.Stat(s.Path()); errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there are no links in %s; give --data the folder that the server uses", s.dir)
	}
	return s.open(ctx)
}
