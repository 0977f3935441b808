-- +goose Up
CREATE TABLE links (
    id      TEXT PRIMARY KEY, -- the start of digest, in base 32
    digest  BLOB NOT NULL,    -- SHA-256 of the stored form
    created TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%SZ')),
    bytes   INTEGER NOT NULL, -- of the stored form, unpacked
    body    BLOB NOT NULL     -- the stored form: JSON with a version, gzipped
) STRICT;
