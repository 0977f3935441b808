// Command dist packs both programs, the manual and the licences into an archive for each platform, under dist/.
// Run it through `make dist`, which builds the bundle first.
package main

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"quboscope/internal/version"
)

const outputFolder = "dist"

// programs gives the package of each program.
var programs = map[string]string{"quboscope": "./cmd/web", "fzn-qubo": "./cmd/fzn-qubo"}

type platform struct{ os, arch string }

func main() {
	linkFlags := flag.String("ldflags", "", "flags for the linker")
	flag.Parse()
	log.SetFlags(0)
	if err := packAll(flag.Args(), *linkFlags); err != nil {
		log.Fatal("dist: ", err)
	}
}

func packAll(platforms []string, linkFlags string) error {
	if err := os.MkdirAll(outputFolder, 0o755); err != nil {
		return err
	}
	var sums []byte
	for _, name := range platforms {
		system, arch, found := strings.Cut(name, "/")
		if !found {
			return fmt.Errorf("%q is no platform; write it as linux/amd64", name)
		}
		file, archive, err := platform{system, arch}.pack(linkFlags)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		if err := os.WriteFile(filepath.Join(outputFolder, file), archive, 0o644); err != nil {
			return err
		}
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(archive), file)
		log.Printf("%s/%s, %.1f MB", outputFolder, file, float64(len(archive))/1e6)
	}
	return os.WriteFile(filepath.Join(outputFolder, "SHA256SUMS"), sums, 0o644)
}

// pack returns the name and the content of the platform's archive.
func (p platform) pack(linkFlags string) (file string, archive []byte, err error) {
	stage, err := os.MkdirTemp("", "quboscope-dist")
	if err != nil {
		return "", nil, err
	}
	defer os.RemoveAll(stage)
	name := fmt.Sprintf("quboscope-%s-%s-%s", version.Release(), p.os, p.arch)
	if err := p.fill(filepath.Join(stage, name), linkFlags); err != nil {
		return "", nil, err
	}
	if p.os == "windows" {
		archive, err = zipped(os.DirFS(stage))
		return name + ".zip", archive, err
	}
	archive, err = tarred(os.DirFS(stage))
	return name + ".tar.gz", archive, err
}

func (p platform) fill(folder, linkFlags string) error {
	for _, tree := range []string{"docs", "examples"} {
		if err := os.CopyFS(filepath.Join(folder, tree), withoutGo{os.DirFS(tree)}); err != nil {
			return err
		}
	}
	for _, name := range []string{"LICENSE", "README.md"} {
		text, err := os.ReadFile(name)
		if err == nil {
			err = os.WriteFile(filepath.Join(folder, name), text, 0o644)
		}
		if err != nil {
			return err
		}
	}
	for name, source := range programs {
		if p.os == "windows" {
			name += ".exe"
		}
		if _, err := p.runGo("build", "-trimpath", "-buildvcs=false", "-ldflags", linkFlags, "-o", filepath.Join(folder, name), source); err != nil {
			return err
		}
	}
	text, err := p.notices()
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(folder, "THIRD-PARTY-NOTICES.txt"), text, 0o644)
}

func (p platform) runGo(args ...string) (string, error) {
	cmd := exec.Command("go", args...)
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+p.os, "GOARCH="+p.arch)
	cmd.Stderr = os.Stderr
	output, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w", args[0], err)
	}
	return strings.TrimSpace(string(output)), nil
}
