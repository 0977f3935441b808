// Package minizinc makes fzn-qubo known to MiniZinc: it holds the solver library and writes the solver configuration.
package minizinc

import (
	"embed"
	"encoding/json"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"quboscope/internal/version"
)

// ID is what follows --solver.
const ID = "quboscope"

// libraryFolder is not plain ID, which is the name of the web app's binary.
const libraryFolder = ID + "-library"

//go:embed library/*.mzn
var library embed.FS

// Solver describes the program that MiniZinc is to run.
type Solver struct {
	Executable    string   // an absolute path
	StandardFlags []string // those of MiniZinc's protocol that it takes, such as -a
	ExtraFlags    []Flag
}

// Flag is a flag of our own, which MiniZinc passes on and its IDE shows.
type Flag struct {
	Name, Help, Default string
	Type                string   // int, bool, float or string
	Choices             []string // if no other value is allowed
}

// MarshalJSON writes the list of four strings that MiniZinc expects.
func (f Flag) MarshalJSON() ([]byte, error) {
	if len(f.Choices) > 0 {
		f.Type = "opt:" + strings.Join(f.Choices, ":")
	}
	return json.Marshal([]string{f.Name, f.Help, f.Type, f.Default})
}

// UserFolder returns the folder in which MiniZinc looks for a user's own solvers.
func UserFolder() (string, error) {
	if runtime.GOOS == "windows" {
		appData, err := os.UserConfigDir()
		return filepath.Join(appData, "MiniZinc", "solvers"), err
	}
	home, err := os.UserHomeDir()
	return filepath.Join(home, ".minizinc", "solvers"), err
}

// Install writes the library and the configuration into a folder, in place of earlier ones,
// and returns the configuration's path.
func Install(folder string, solver Solver) (string, error) {
	configuration, err := json.MarshalIndent(map[string]any{
		"id":             ID,
		"name":           "QuboScope",
		"description":    "Solves integer, Boolean and set models by annealing a QUBO",
		"version":        version.Release(),
		"executable":     solver.Executable,
		"mznlib":         libraryFolder, // relative to the configuration
		"tags":           []string{"qubo", "int", "set"},
		"stdFlags":       append([]string{}, solver.StandardFlags...),
		"extraFlags":     append([]Flag{}, solver.ExtraFlags...),
		"needsSolns2Out": true,
	}, "", "  ")
	if err != nil {
		return "", err
	}
	if err := installLibrary(filepath.Join(folder, libraryFolder)); err != nil {
		return "", err
	}
	path := filepath.Join(folder, ID+".msc")
	return path, os.WriteFile(path, append(configuration, '\n'), 0o644)
}

// installLibrary first removes the old library, since a file left from another release would still take effect.
func installLibrary(folder string) error {
	files, err := fs.Sub(library, "library")
	if err != nil {
		return err
	}
	if err := os.RemoveAll(folder); err != nil {
		return err
	}
	return os.CopyFS(folder, files)
}
