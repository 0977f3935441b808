package main

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
)

const preamble = `QuboScope's programs contain the following work of others, under the licences below.
The source of each Go module is at the address that its name gives, and that of each npm package
comes with the package of that name and version or from the repository that it names.
`

// sourceOffers say where to get the source of what is shipped compiled under a licence that asks for it.
var sourceOffers = map[string]string{
	"minizinc": "The source of this WebAssembly build is at https://github.com/MiniZinc/minizinc-js and https://github.com/MiniZinc/libminizinc.",
}

var licenceName = regexp.MustCompile(`(?i)licen[cs]e|copying|notice|patents`)

// component is a work that the programs contain.
type component struct {
	title, offer string
	files        fs.FS
}

// notices gathers the licences of the Go modules that are linked for a platform, and of the bundled npm packages.
func (p platform) notices() ([]byte, error) {
	modules, err := p.goModules()
	if err != nil {
		return nil, err
	}
	packages, err := npmPackages(os.DirFS("."))
	if err != nil {
		return nil, err
	}
	text := []byte(preamble)
	for _, c := range slices.Concat(modules, packages) {
		if text, err = c.appendTo(text); err != nil {
			return nil, fmt.Errorf("%s: %w", c.title, err)
		}
	}
	return text, nil
}

func (p platform) goModules() ([]component, error) {
	const row = `{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}{{"\t"}}{{.Dir}}{{end}}{{end}}`
	listed, err := p.runGo(slices.AppendSeq([]string{"list", "-deps", "-buildvcs=false", "-f", row}, maps.Values(programs))...)
	if err != nil {
		return nil, err
	}
	root, err := p.runGo("env", "GOROOT")
	if err != nil {
		return nil, err
	}
	components := []component{{title: "The Go standard library", files: os.DirFS(root)}}
	for _, line := range slices.Compact(slices.Sorted(strings.SplitSeq(listed, "\n"))) {
		if title, folder, found := strings.Cut(line, "\t"); found {
			components = append(components, component{title: title, files: os.DirFS(folder)})
		}
	}
	return components, nil
}

func npmPackages(root fs.FS) ([]component, error) {
	var lock struct {
		Packages map[string]struct {
			Version string
			Dev     bool
		}
	}
	data, err := fs.ReadFile(root, "package-lock.json")
	if err == nil {
		err = json.Unmarshal(data, &lock)
	}
	if err != nil {
		return nil, err
	}
	var components []component
	for _, folder := range slices.Sorted(maps.Keys(lock.Packages)) {
		name, installed := strings.CutPrefix(folder, "node_modules/")
		if entry := lock.Packages[folder]; installed && !entry.Dev {
			files, err := fs.Sub(root, folder)
			if err != nil {
				return nil, err
			}
			components = append(components, component{name + " " + entry.Version + " (npm)", sourceOffers[name], files})
		}
	}
	return components, nil
}

// appendTo fails where it finds no licence, since the component could not be shipped then.
func (c component) appendTo(text []byte) ([]byte, error) {
	rule := strings.Repeat("=", 79)
	text = fmt.Appendf(text, "\n%s\n%s\n%s\n", rule, strings.TrimSpace(c.title+"\n"+c.offer), rule)
	found := false
	err := fs.WalkDir(c.files, ".", func(name string, entry fs.DirEntry, err error) error {
		wanted := name == "." || licenceName.MatchString(name) && path.Ext(name) != ".go"
		switch {
		case err != nil:
			return err
		case entry.IsDir() && !wanted:
			return fs.SkipDir
		case entry.IsDir() || !wanted:
			return nil
		}
		licence, err := fs.ReadFile(c.files, name)
		text, found = fmt.Appendf(text, "\n--- %s\n\n%s\n", name, strings.TrimSpace(string(licence))), true
		return err
	})
	if err == nil && !found {
		err = fmt.Errorf("no file matches %s", licenceName)
	}
	return text, err
}
