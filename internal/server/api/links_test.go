package api_test

import (
	"log/slog"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"quboscope/internal/server"
	"quboscope/internal/server/servertest"
	"quboscope/internal/server/share"
	"quboscope/internal/store"
)

func (c client) save(query, model string) share.Saved {
	c.Helper()
	return servertest.Decode[share.Saved](c, c.post("/api/v1/links?"+query, model))
}

func TestALinkOpensAfterARestart(t *testing.T) {
	const query = "profile=paper&weight=line:5%3D7"
	const model = knapsack + "% </script> größer \"{a}\"\r\n"
	first := start(t)
	saved := first.save(query, model)
	if again := first.save("weight=line:5%3D7&profile=paper&format=lp", model); again != saved || saved.URL != first.server.URL+"/s/"+saved.ID {
		t.Errorf("the same content gave %+v and %+v", saved, again)
	}
	if first.save("profile=paper", model).ID == saved.ID {
		t.Error("other weights gave the same link")
	}
	first.server.Stop()

	second := start(t, func(config *server.Config) { config.DataDir = first.server.Config.DataDir })
	link := servertest.Decode[store.Link](t, second.get("/api/v1/links/"+saved.ID))
	if link.Source != model || link.Options.Query().Encode() != "profile=paper&weight=line%3A5%3D7" {
		t.Errorf("got %+v", link)
	}
	// The page compares the fingerprint with today's, and says so if they differ.
	page := servertest.Call(t, http.MethodGet, second.server.URL+"/s/"+saved.ID, "")
	if page.Status != http.StatusOK || link.Fingerprint == "" || !strings.Contains(page.Body, link.Fingerprint) {
		t.Errorf("the page answered %d, without the fingerprint %q", page.Status, link.Fingerprint)
	}
	if strings.Contains(page.Body, "% </script>") {
		t.Error("the model's comment is markup on the page")
	}
}

func TestALinkKeepsAModelThatIsNotUTF8(t *testing.T) {
	c := start(t)
	link := servertest.Decode[store.Link](t, c.get("/api/v1/links/"+c.save("", "% gr\xf6\xdfer\n"+knapsack).ID))
	if link.Source != "% größer\n"+knapsack {
		t.Errorf("got %q", link.Source)
	}
}

func TestALinkStartsWithTheBaseURL(t *testing.T) {
	c := start(t, func(config *server.Config) { config.BaseURL = &url.URL{Scheme: "https", Host: "qubo.example.edu"} })
	if saved := c.save("", knapsack); saved.URL != "https://qubo.example.edu/s/"+saved.ID {
		t.Errorf("got %+v", saved)
	}
}

func TestAnUnknownLinkGetsHelp(t *testing.T) {
	c := start(t)
	c.get("/api/v1/links/7k2m9x4qv1b").WantRefusal(t, 404, "copied whole")
	page := servertest.Call(t, http.MethodGet, c.server.URL+"/s/%3Cblink%3E", "")
	if page.Status != http.StatusNotFound || !strings.Contains(page.Body, "cut short") || strings.Contains(page.Body, "<blink>") {
		t.Errorf("got %d %s", page.Status, page.Body)
	}
}

func TestABadDiskStopsNothingButLinks(t *testing.T) {
	c := start(t, func(config *server.Config) {
		config.DataDir, config.Log = filepath.Join(config.DataDir, "a file"), slog.New(slog.DiscardHandler)
		if err := os.WriteFile(config.DataDir, nil, 0o600); err != nil {
			t.Fatal(err)
		}
	})
	if problem := c.post("/api/v1/links", knapsack).WantRefusal(t, 503, "save your work as a file"); strings.Contains(problem.Error, "a file/") {
		t.Errorf("the server's path is shown: %s", problem.Error)
	}
	servertest.Decode[quboFile](t, c.post("/api/v1/convert", knapsack))
}

func TestNewLinksAreRationedAndOldOnesStillOpen(t *testing.T) {
	c := start(t, func(config *server.Config) { config.HTTP.LinksPerMinute = 1 })
	saved := c.save("", knapsack)
	c.post("/api/v1/links?weights=2", knapsack).WantRefusal(t, 429, "long link")
	servertest.Decode[store.Link](t, c.get("/api/v1/links/"+saved.ID))
}
