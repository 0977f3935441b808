package share

import (
	"crypto/sha256"
	"encoding/hex"
	"log/slog"
	"testing"

	"quboscope/internal/pipeline"
	"quboscope/internal/qubo"
	"quboscope/internal/store"
	"quboscope/internal/workspace"
)

func TestTheFingerprintNeverChangesAndHeedsEveryNumber(t *testing.T) {
	changed := func(change func(*pipeline.QUBO)) string {
		q := &pipeline.QUBO{Scale: 1, Matrix: &qubo.Matrix{Bits: 2, Layer: qubo.Layer{Offset: 3, Terms: []qubo.Term{{I: 0, J: 1, Q: -5}}}}}
		change(q)
		return Fingerprint(q)
	}
	digest := sha256.Sum256([]byte{4, 2, 6, 0, 2, 9}) // 2, 1, 3, 0, 1 and −5 as zigzag varints
	want := hex.EncodeToString(digest[:12])
	if got := changed(func(*pipeline.QUBO) {}); got != want {
		t.Errorf("got %s, but stored links hold %s", got, want)
	}
	for name, change := range map[string]func(*pipeline.QUBO){
		"bits":   func(q *pipeline.QUBO) { q.Matrix.Bits++ },
		"scale":  func(q *pipeline.QUBO) { q.Scale++ },
		"offset": func(q *pipeline.QUBO) { q.Matrix.Offset++ },
		"row":    func(q *pipeline.QUBO) { q.Matrix.Terms[0].I++ },
		"column": func(q *pipeline.QUBO) { q.Matrix.Terms[0].J-- },
		"value":  func(q *pipeline.QUBO) { q.Matrix.Terms[0].Q++ },
	} {
		if changed(change) == want {
			t.Errorf("a change of the %s goes unnoticed", name)
		}
	}
}

func TestABrokenModelIsSharedWithItsPage(t *testing.T) {
	stored := store.New(t.TempDir(), store.DefaultLimits(), slog.Default())
	defer stored.Close()
	links := New(stored, workspace.New(workspace.DefaultLimits(), nil), 10)
	in := workspace.Input{Source: "var 1..3 x"}
	saved, err := links.Save(t.Context(), in, []byte(` {"step": 2}`))
	if err != nil {
		t.Fatal(err)
	}
	if link, err := links.Open(t.Context(), saved.ID); err != nil || link.Source != in.Source || string(link.Page) != `{"step":2}` || link.Fingerprint != "" {
		t.Errorf("got %+v, %v", link, err)
	}
	if _, err := links.Save(t.Context(), in, []byte(`[2]`)); err == nil {
		t.Error("a page that is no object was stored")
	}
}
