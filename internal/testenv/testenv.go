// Package testenv finds what tests need from outside their package: programs and the shared test data.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Program returns the path of the first of the named programs that is installed. Without one the test
// is skipped, except where the variable CI is set: there it fails, so that no test is lost unseen.
func Program(t testing.TB, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	stop := t.Skipf
	if os.Getenv("CI") != "" {
		stop = t.Fatalf
	}
	stop("%s is not installed; `make setup` installs it", names[0])
	return ""
}

// Path returns the absolute form of a path that starts at the root of the module.
func Path(t testing.TB, elements ...string) string {
	t.Helper()
	folder, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for {
		if _, err := os.Stat(filepath.Join(folder, "go.mod")); err == nil {
			return filepath.Join(append([]string{folder}, elements...)...)
		}
		if folder == filepath.Dir(folder) {
			t.Fatal("no go.mod above the working folder")
		}
		folder = filepath.Dir(folder)
	}
}

// Corpus returns the path of a file among the benchmark models.
func Corpus(t testing.TB, name string) string {
	t.Helper()
	return Path(t, "testdata", "corpus", name)
}

// Cases returns the path of a file among the small inputs that are easy to get wrong.
func Cases(t testing.TB, name string) string {
	t.Helper()
	return Path(t, "testdata", "cases", name)
}

// Read returns a file's content.
func Read(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}
