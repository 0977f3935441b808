package main

import (
	"strings"
	"testing"
	"testing/fstest"
)

func TestNoticesHoldEveryLicenceOfWhatIsBundled(t *testing.T) {
	file := func(text string) *fstest.MapFile { return &fstest.MapFile{Data: []byte(text)} }
	packages, err := npmPackages(fstest.MapFS{
		"package-lock.json": file(`{"packages": {"": {}, "node_modules/bare": {"version": "1"},
			"node_modules/chart": {"version": "2"}, "node_modules/linter": {"dev": true}}}`),
		"node_modules/bare/index.js":         file("code"),
		"node_modules/chart/LICENSE":         file("own terms"),
		"node_modules/chart/licenses/d3.txt": file("borrowed terms"),
		"node_modules/chart/lib/notice.js":   file("code"),
	})
	if err != nil || len(packages) != 2 {
		t.Fatalf("got %v, %v; want the two packages that are no tools", packages, err)
	}
	if _, err := packages[0].appendTo(nil); err == nil {
		t.Error("a package without a licence passes")
	}
	text, err := packages[1].appendTo(nil)
	for part, want := range map[string]bool{"chart 2 (npm)": true, "own terms": true, "borrowed terms": true, "code": false} {
		if err != nil || strings.Contains(string(text), part) != want {
			t.Errorf("holding %q should be %t: %v\n%s", part, want, err, text)
		}
	}
}
