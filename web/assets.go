// Package web embeds the scripts, styles and fonts of the pages, and serves them under /static/.
//
// The bundle is built by make and is not committed, so a binary may lack it: see [Built].
package web

import (
	"compress/gzip"
	"embed"
	"encoding/json"
	"io"
	"io/fs"
	"mime"
	"net/http"
	"path"
	"strings"
	"sync"
)

//go:embed static
var embedded embed.FS

const (
	prefix  = "/static/"
	favicon = "favicon.svg"
)

// FaviconURL is the address of the product's mark.
const FaviconURL = prefix + favicon

// manifest is what build.mjs records of the fingerprinted names.
type manifest struct {
	Style string              `json:"style"`
	Pages map[string][]string `json:"pages"`
}

var bundled = sync.OnceValue(func() (m manifest) {
	data, err := embedded.ReadFile("static/bundle/manifest.json")
	if err != nil || json.Unmarshal(data, &m) != nil {
		return manifest{}
	}
	return m
})

// Built reports whether the binary holds the bundle.
func Built() bool { return bundled().Style != "" }

// StyleURL returns the address of the one style sheet.
func StyleURL() string { return prefix + bundled().Style }

// ScriptURLs returns the address of the script src/pages/NAME.ts, then those of the chunks that it imports.
func ScriptURLs(name string) []string {
	var urls []string
	for _, file := range bundled().Pages[name] {
		urls = append(urls, prefix+file)
	}
	return urls
}

// Handler serves the files whose addresses this package gives out.
func Handler() http.Handler { return assets{embedded} }

type assets struct{ files fs.FS }

func (a assets) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	name := path.Base(r.URL.Path)
	if name == favicon {
		w.Header().Set("Cache-Control", "public, max-age=86400")
		http.ServeFileFS(w, r, a.files, "static/"+favicon)
		return
	}
	stored := "static/bundle/" + name
	file, err := a.files.Open(stored + ".gz")
	packed := err == nil
	if !packed && path.Ext(name) == ".woff2" {
		file, err = a.files.Open(stored)
	}
	if err != nil {
		http.NotFound(w, r)
		return
	}
	defer file.Close()

	header := w.Header()
	header.Set("Content-Type", mediaType(name))
	header.Set("Cache-Control", "public, max-age=31536000, immutable")
	header.Set("Vary", "Accept-Encoding")
	var body io.Reader = file
	if packed && strings.Contains(r.Header.Get("Accept-Encoding"), "gzip") {
		header.Set("Content-Encoding", "gzip")
	} else if packed {
		if body, err = gzip.NewReader(file); err != nil {
			http.Error(w, "the bundle is damaged; run make again", http.StatusInternalServerError)
			return
		}
	}
	_, _ = io.Copy(w, body) // fails only when the browser has left
}

// mediaType names the types that browsers insist on, since the system's table may lack or misname them.
func mediaType(name string) string {
	switch extension := path.Ext(name); extension {
	case ".js":
		return "text/javascript; charset=utf-8"
	case ".woff2":
		return "font/woff2"
	case ".css", ".wasm":
		return mime.TypeByExtension(extension)
	default:
		return "application/octet-stream"
	}
}
