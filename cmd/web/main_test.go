package main

import (
	"net"
	"net/http"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"quboscope/internal/cli"
	"quboscope/internal/pipeline"
	"quboscope/internal/server/servertest"
	"quboscope/internal/server/share"
	"quboscope/internal/store"
	"quboscope/internal/testenv"
	"quboscope/internal/version"
)

// wantRun runs a command that does not serve, and checks its status and that it says some words.
func wantRun(t *testing.T, status int, words string, args ...string) {
	t.Helper()
	var output strings.Builder
	root := newRootCommand()
	root.SetArgs(args)
	root.SetOut(&output)
	root.SetErr(&output)
	if got := cli.Run(t.Context(), root); got != status || !strings.Contains(output.String(), words) {
		t.Errorf("quboscope %q ended with %d, want %d with %q:\n%s", args, got, status, words, &output)
	}
}

func TestVersionHelpAndCompletion(t *testing.T) {
	wantRun(t, 0, version.String(), "--version")
	for _, command := range []string{"", "worker", "links backup", "links delete"} {
		wantRun(t, 0, "Examples:\n  quboscope", strings.Fields(command+" --help")...)
	}
	for _, shell := range []string{"bash", "zsh", "fish", "powershell"} {
		wantRun(t, 0, "quboscope", "completion", shell)
	}
	wantRun(t, 0, "worker", cobra.ShellCompRequestCmd, "wo")
	wantRun(t, 0, "--max-queue", cobra.ShellCompRequestCmd, "--max-q")
	wantRun(t, 0, "debug", cobra.ShellCompRequestCmd, "worker", "--log-level", "")
}

func TestBadUsageNamesTheCure(t *testing.T) {
	t.Setenv(natsVariable, "")
	for args, words := range map[string]string{
		"--addr 8080":                           "HOST:PORT",
		"--max-queue 0":                         "whole number from 1",
		"--max-cache lots":                      "64MiB",
		"--max-run-time 30":                     "30s",
		"--trusted-proxy nginx":                 "IP addresses",
		"--base-url qubo.example.edu":           "use a URL",
		"--base-url https://example.edu/qubo":   "not a path",
		"--addr 127.0.0.1:0 --nats-cert my.pem": "give both",
		"wroker":                                "unknown command",
		"links":                                 "backup or delete",
	} {
		wantRun(t, 2, words, strings.Fields(args)...)
	}
	if log, err := launch(t, "worker").wait(); err == nil || !strings.Contains(log, "--nats is missing") {
		t.Errorf("a worker without NATS ended with %v: %s", err, log)
	}
}

func TestATakenPortNamesTheCure(t *testing.T) {
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	defer taken.Close()
	if log, err := launch(t, "--addr", taken.Addr().String(), "--data", t.TempDir()).wait(); err == nil || !strings.Contains(log, "another port") {
		t.Errorf("ended with %v: %s", err, log)
	}
}

func TestFlagsReachTheServer(t *testing.T) {
	server := launchServer(t, t.TempDir(), "--max-request", "1kB", "--base-url", "HTTPS://Qubo.example.edu:443/", "--log-json", "--log-level", "debug")
	servertest.Call(t, http.MethodPost, server.url+"/api/v1/convert", strings.Repeat(" ", 1001)).WantRefusal(t, 413, "1000 bytes")
	servertest.Call(t, http.MethodGet, server.url+"/", "", "Host", "other.example").WantRefusal(t, 403, "other.example")
	if saved := save(t, server); saved.URL != "https://qubo.example.edu/s/"+saved.ID {
		t.Errorf("got %+v", saved)
	}
	if log := server.kill(); !strings.Contains(log, `"status":413`) {
		t.Errorf("the log is %s", log)
	}
}

func save(t *testing.T, server *process) share.Saved {
	return servertest.Decode[share.Saved](t, servertest.Call(t, http.MethodPost, server.url+"/api/v1/links", model))
}

func TestLinksAreBackedUpAndDeletedWhileTheServerRuns(t *testing.T) {
	data, restored := t.TempDir(), t.TempDir()
	server := launchServer(t, data)
	saved := save(t, server)
	wantRun(t, 0, "", "links", "backup", "--data", data, filepath.Join(restored, store.FileName))
	wantRun(t, 0, "", "links", "delete", "--data", data, saved.URL)
	wantRun(t, 1, "no link", "links", "delete", "--data", data, saved.ID)
	wantRun(t, 1, "--data", "links", "delete", "--data", t.TempDir(), saved.ID)
	path := "/api/v1/links/" + saved.ID
	servertest.Call(t, http.MethodGet, server.url+path, "").WantRefusal(t, 404, saved.ID)
	if link := servertest.Decode[store.Link](t, servertest.Call(t, http.MethodGet, launchServer(t, restored).url+path, "")); link.Source != model {
		t.Errorf("the restored link holds %q", link.Source)
	}
}

func TestTheManualListsEveryFlagWithItsDefault(t *testing.T) {
	manual := string(testenv.Read(t, testenv.Path(t, "docs", "deploy.md")))
	flags, conversion := newRootCommand().Flags(), pflag.NewFlagSet("", pflag.ContinueOnError)
	cli.LimitFlags(conversion, &pipeline.Limits{})
	flags.VisitAll(func(flag *pflag.Flag) {
		want := "`--" + flag.Name
		// One default depends on the machine, and those of a conversion have a page of their own.
		if strings.HasPrefix(flag.Name, "max-") && flag.Name != "max-small" && conversion.Lookup(flag.Name) == nil {
			want = "| " + want + "` | " + flag.DefValue + " |"
		}
		if !strings.Contains(manual, want) {
			t.Errorf("docs/deploy.md lacks %s", want)
		}
	})
	for _, mention := range regexp.MustCompile("--(max-[a-z-]+)").FindAllStringSubmatch(manual, -1) {
		if flags.Lookup(mention[1]) == nil {
			t.Errorf("docs/deploy.md names %s, which does not exist", mention[0])
		}
	}
}
