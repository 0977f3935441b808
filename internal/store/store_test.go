package store

import (
	"bytes"
	"compress/gzip"
	"context"
	"crypto/rand"
	"database/sql"
	"encoding/json"
	"errors"
	"log/slog"
	"math"
	"net/url"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline"
)

func open(t *testing.T, dir string, limits Limits) *Store {
	s := New(dir, limits, slog.New(slog.DiscardHandler))
	t.Cleanup(func() { must(t, s.Close()) })
	return s
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func put(t *testing.T, s *Store, link Link) string {
	t.Helper()
	id, err := s.Put(t.Context(), link)
	must(t, err)
	return id
}

func wantLink(t *testing.T, s *Store, id string, want Link) {
	t.Helper()
	if got, err := s.Get(t.Context(), id); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("link %s is %+v (%v), want %+v", id, got, err, want)
	}
}

func wantFault(t *testing.T, err error, kind fault.Kind, words string) {
	t.Helper()
	if bad, ok := errors.AsType[*fault.Error](err); !ok || bad.Kind != kind || !strings.Contains(bad.Message, words) {
		t.Errorf("got %v, want a fault of kind %d that says %q", err, kind, words)
	}
}

// fixture is the link in testdata/v1/links.db.
func fixture(t *testing.T) Link {
	options, err := pipeline.ParseOptions(url.Values{
		"profile": {"paper"}, "encoding": {"binary", "x=one-hot"}, "weights": {"2.5"}, "weight": {"constraint:1=7"},
	})
	must(t, err)
	return Link{
		Source:  "% größer </script> \"quoted\"\r\nvar 1..3: x :: output_var;\nconstraint int_le(2, x);\nsolve minimize x;\n",
		Options: options, Page: json.RawMessage(`{"view":"steps","step":2}`), Fingerprint: "0123456789abcdef01234567",
	}
}

const fixtureID = "4mkvqakthw3w"

func TestTheFirstStoredFormStillOpens(t *testing.T) {
	dir := t.TempDir()
	must(t, os.CopyFS(dir, os.DirFS("testdata/v1")))
	s := open(t, dir, DefaultLimits())
	wantLink(t, s, fixtureID, fixture(t))
	wantLink(t, s, strings.ToUpper(fixtureID), fixture(t))
}

func TestAnIDFollowsFromAllOfTheContent(t *testing.T) {
	s := open(t, filepath.Join(t.TempDir(), "a folder?with=100%#odd"), DefaultLimits())
	seen := map[string]bool{}
	for _, change := range []func(*Link){
		func(*Link) {},
		func(l *Link) { l.Source += " " },
		func(l *Link) { l.Options.Profile = "" },
		func(l *Link) { l.Page = nil },
		func(l *Link) { l.Fingerprint = "" },
	} {
		link := fixture(t)
		change(&link)
		id := put(t, s, link)
		if seen[id] || put(t, s, link) != id {
			t.Errorf("%+v has the id %s, which is not its own or not its only one", link, id)
		}
		seen[id] = true
		wantLink(t, s, id, link)
	}
	if _, err := os.Stat(s.Path()); !seen[fixtureID] || err != nil {
		t.Errorf("the fixture's id has changed, or the file is elsewhere (%v)", err)
	}
	_, err := s.Get(t.Context(), "' OR 1=1 --")
	wantFault(t, err, fault.NotFound, "copied whole")
}

func TestATakenIDGrowsLonger(t *testing.T) {
	s := open(t, t.TempDir(), DefaultLimits())
	squatter := Link{Source: "another"}
	_, err := database(t, s).Exec("UPDATE links SET id = ? WHERE id = ?", fixtureID, put(t, s, squatter))
	must(t, err)
	if id := put(t, s, fixture(t)); len(id) != idLength+1 {
		t.Errorf("got the id %s", id)
	} else {
		wantLink(t, s, id, fixture(t))
	}
	wantLink(t, s, fixtureID, squatter)
}

func database(t *testing.T, s *Store) *sql.DB {
	db, err := s.open(t.Context())
	must(t, err)
	return db
}

// SQLite ignores a misspelt pragma, and the driver drops a connection whose query was cancelled.
func TestEveryConnectionCommitsToTheDisk(t *testing.T) {
	db := database(t, open(t, t.TempDir(), DefaultLimits()))
	db.SetMaxIdleConns(0)
	for pragma, want := range map[string]string{"synchronous": "3", "fullfsync": "1", "journal_mode": "delete", "page_size": strconv.Itoa(pageBytes)} {
		var got string
		if err := db.QueryRow("PRAGMA " + pragma).Scan(&got); err != nil || got != want {
			t.Errorf("%s is %s (%v), want %s", pragma, got, err, want)
		}
	}
}

func TestALinkOfALaterReleaseSaysSo(t *testing.T) {
	_, err := unpack(recordOf(t, []byte(`{"version": 2, "options": {"new": "option"}, "source": ["a list"]}`)))
	wantFault(t, err, fault.Unsupported, "later release")
}

func recordOf(t *testing.T, text []byte) record {
	var body bytes.Buffer
	compressor := gzip.NewWriter(&body)
	_, err := compressor.Write(text)
	must(t, errors.Join(err, compressor.Close()))
	return record{bytes: len(text), body: body.Bytes()}
}

func TestADamagedLinkIsNeverOpened(t *testing.T) {
	sound := recordOf(t, []byte(`{"version": 1, "source": "x"}`+strings.Repeat(" ", 1<<20)))
	flipped := bytes.Clone(sound.body)
	flipped[len(flipped)-5] ^= 1
	for name, damaged := range map[string]record{
		"larger than it says": {bytes: 100, body: sound.body},
		"cut short":           {bytes: sound.bytes, body: sound.body[:100]},
		"wrong checksum":      {bytes: sound.bytes, body: flipped},
		"no version":          recordOf(t, []byte(`{"source": "x"}`)),
	} {
		if _, err := unpack(damaged); !errors.Is(err, errDamaged) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// FuzzStoredForm checks that whatever opens is stored again as the same link.
func FuzzStoredForm(f *testing.F) {
	f.Add([]byte(`{"version":1,"source":"solve satisfy;\u2028","options":{"weights":"2.5","weight":["a=b=7"]},"page":{"step":2},"fingerprint":"01"}`))
	f.Add([]byte(`{"version":1,"options":{"encoding":["x=unary","binary"],"profile":"paper"},"page":null}`))
	f.Add([]byte(`{"version":2}`))
	f.Fuzz(func(t *testing.T, text []byte) {
		_, _ = unpack(record{bytes: len(text), body: text})
		link, err := unpack(recordOf(t, text))
		if err != nil {
			return
		}
		first, err := pack(link, math.MaxInt)
		must(t, err)
		link, err = unpack(first)
		must(t, err)
		if second, err := pack(link, math.MaxInt); err != nil || !bytes.Equal(first.digest, second.digest) {
			t.Errorf("the link changed on being stored (%v)", err)
		}
	})
}

func TestLinksThatPackWellAreBoundedByWhatTheyUnpackTo(t *testing.T) {
	s := open(t, t.TempDir(), Limits{LinkBytes: 1 << 20, TotalBytes: 1 << 20})
	_, err := s.Put(t.Context(), Link{Source: strings.Repeat(" ", 1<<20)})
	wantFault(t, err, fault.TooLarge, "as a file")

	large := Link{Source: strings.Repeat(" ", 1<<19)}
	largeID, smallID := put(t, s, large), put(t, s, fixture(t))
	must(t, s.inHand.Acquire(t.Context(), openBytes-1<<20)) // which leaves room for one
	first, finish := context.WithCancel(t.Context())
	_, err = s.Get(first, largeID)
	must(t, err)
	second, giveUp := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer giveUp()
	if _, err := s.Get(second, largeID); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("a second large link did not wait for the first: %v", err)
	}
	wantLink(t, s, smallID, fixture(t))
	finish()
	wantLink(t, s, largeID, large)
}

func TestTwoProcessesShareAFolder(t *testing.T) {
	dir := t.TempDir()
	stores := []*Store{open(t, dir, DefaultLimits()), open(t, dir, DefaultLimits())}
	must(t, stores[0].Check(t.Context()))
	var writers sync.WaitGroup
	for i := range 20 {
		writers.Go(func() {
			link := Link{Source: strconv.Itoa(i / 2)}
			if id, err := stores[i%2].Put(t.Context(), link); err != nil {
				t.Error(err)
			} else {
				wantLink(t, stores[1-i%2], id, link)
			}
		})
	}
	writers.Wait()
}

func incompressible(bytes int) Link {
	var text strings.Builder
	for text.Len() < 2*bytes {
		text.WriteString(rand.Text())
	}
	return Link{Source: text.String()}
}

func TestAFullStoreRefusesAndKeepsWhatItHas(t *testing.T) {
	s := open(t, t.TempDir(), Limits{LinkBytes: 1 << 20, TotalBytes: 64 << 10})
	id := put(t, s, fixture(t))
	_, err := s.Put(t.Context(), incompressible(64<<10))
	wantFault(t, err, fault.Unavailable, "is full")
	wantLink(t, s, id, fixture(t))
	put(t, s, Link{Source: "a small one still fits"})
}

func TestAReadOnlyStoreStillOpensLinks(t *testing.T) {
	s := open(t, t.TempDir(), DefaultLimits())
	id := put(t, s, fixture(t))
	// SQLite then fails as on a read-only disk, which permissions cannot imitate for root.
	_, err := database(t, s).Exec("PRAGMA query_only = ON")
	must(t, err)
	_, err = s.Put(t.Context(), Link{Source: "new"})
	wantFault(t, err, fault.Unavailable, "read-only")
	wantLink(t, s, put(t, s, fixture(t)), fixture(t))
	wantLink(t, s, id, fixture(t))
}

func TestAStoreRecoversOnceItsFolderDoes(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "data")
	must(t, os.WriteFile(dir, nil, 0o600))
	s := open(t, dir, DefaultLimits())
	_, err := s.Put(t.Context(), fixture(t))
	wantFault(t, err, fault.Unavailable, "data folder")
	must(t, os.Remove(dir))
	wantLink(t, s, put(t, s, fixture(t)), fixture(t))
}

func TestBackupAndDelete(t *testing.T) {
	s, restored := open(t, t.TempDir(), DefaultLimits()), open(t, t.TempDir(), DefaultLimits())
	if s.Backup(t.Context(), restored.Path()) == nil {
		t.Error("a folder with no links was backed up")
	}
	id := put(t, s, fixture(t))
	must(t, s.Backup(t.Context(), restored.Path()))
	must(t, s.Delete(t.Context(), id))
	if s.Backup(t.Context(), restored.Path()) == nil {
		t.Error("a backup was overwritten")
	}
	wantLink(t, restored, id, fixture(t))
	wantFault(t, s.Delete(t.Context(), id), fault.NotFound, id)

	packed, err := pack(fixture(t), math.MaxInt)
	must(t, err)
	if file, err := os.ReadFile(s.Path()); err != nil || bytes.Contains(file, packed.body) {
		t.Errorf("the deleted link is still in the file (%v)", err)
	}
}
