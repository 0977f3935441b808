package workbench_test

import (
	"bufio"
	"bytes"
	"compress/zlib"
	"context"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"quboscope/internal/browsertest"
	"quboscope/internal/server"
	"quboscope/internal/server/servertest"
	"quboscope/internal/store"
	"quboscope/internal/testenv"
)

const dataVariable = "WORKBENCH_TEST_DATA"

// TestMain lets a test run this binary as a server of its own, which it can kill.
func TestMain(m *testing.M) {
	data := os.Getenv(dataVariable)
	if data == "" {
		os.Exit(m.Run())
	}
	config := server.DefaultConfig()
	config.DataDir = data
	app, err := server.New(config)
	if err != nil {
		log.Fatal(err)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("http://%s\n", listener.Addr())
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin) // It ends if the test dies first.
		os.Exit(1)
	}()
	log.Fatal(app.Serve(context.Background(), listener))
}

func startProcess(t *testing.T, data string) (url string, kill func()) {
	t.Helper()
	command := exec.Command(os.Args[0])
	command.Env = append(os.Environ(), dataVariable+"="+data)
	output, err := command.StdoutPipe()
	if err == nil {
		_, err = command.StdinPipe()
	}
	if err == nil {
		err = command.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	kill = sync.OnceFunc(func() { _, _ = command.Process.Kill(), command.Wait() })
	t.Cleanup(kill)
	if url, err = bufio.NewReader(output).ReadString('\n'); err != nil {
		t.Fatal(err)
	}
	return strings.TrimSpace(url), kill
}

// share returns both kinds of link.
func share(p *browsertest.Page) (short, whole string) {
	p.Click("[data-action=share]")
	p.Click("#short-link button")
	const links = `[...document.querySelectorAll("#short-link input, #whole-link input")].map(field => field.value)`
	p.Wait(links + ".every(Boolean)")
	both := browsertest.Eval[[2]string](p, links)
	p.Press(kb.Escape)
	return both[1], both[0] // on loopback, the dialog puts the self-contained link first
}

// sight is what a person sees of the second step, the matrix and a run.
func sight(p *browsertest.Page) []string {
	p.WaitText("#selection", "int_le on line 6")
	p.WaitText(".code-lit", "int_le(b,a)")
	p.Settled()
	seen := []string{p.Text(".cm-content"), p.Text(".sizes"), p.Text("#step-position"), p.Text("#step-head"), p.Text(".expansion.active")}
	p.Show("matrix")
	p.Settled()
	p.HoverCell(0, 2, 11)
	p.WaitText("#inspector", "weight 37")
	seen = append(seen, p.Text("#matrix-facts"), p.Text("#inspector"))
	p.Click("[data-action=anneal-now]")
	p.WaitFor("#anneal-samples .sample")
	return append(seen, browsertest.Eval[string](p,
		`[...document.querySelectorAll("#anneal-samples :is(.sample-head .muted, .value)")].map(part => part.textContent).join()`))
}

func TestAColleagueSeesTheSameThroughEachLink(t *testing.T) {
	data := t.TempDir()
	first, kill := startProcess(t, data)
	author := browsertest.Open(t, first)
	author.Paste(knapsack)
	author.Click("[name=profile][value=paper]")
	author.Settled()
	author.Show("weights")
	author.Fill("#dial-field-0", "37")
	author.Show("anneal")
	author.Fill("#anneal-form [name=seed]", "12345")
	author.Fill("#anneal-form [name=sweeps]", "3")
	author.Click("[name=pace][value=full]")
	author.Show("steps")
	author.Click("[data-action=next]")
	short, whole := share(author)
	want := sight(author)
	author.Paste(oneOfTwo) // which must leave the links alone
	author.Settled()
	author.Close()

	visit := func(name, link string) {
		t.Run(name, func(t *testing.T) {
			colleague := browsertest.Open(t, link)
			for i, got := range sight(colleague) {
				if got != want[i] {
					t.Errorf("the colleague sees\n%s\nwhere the author saw\n%s", got, want[i])
				}
			}
			colleague.Show("weights")
			colleague.Wait(`document.querySelector("#dial-field-0")?.value === "37" && document.querySelector("#link-notice").hidden`)
		})
	}
	visit("short", short)
	kill()
	second, _ := startProcess(t, data)
	visit("short after a kill", strings.Replace(short, first, second, 1))
	visit("self-contained on another installation", strings.Replace(whole, first, servertest.Start(t).URL, 1))
}

func packed(t *testing.T, content []byte) string {
	t.Helper()
	var out bytes.Buffer
	writer := zlib.NewWriter(&out)
	if _, err := writer.Write(content); err != nil || writer.Close() != nil {
		t.Fatal(err)
	}
	return "/#z=" + base64.RawURLEncoding.EncodeToString(out.Bytes())
}

// The fixture is the first release's stored form. It must open for ever, whatever its fingerprint.
func TestOldAndBadLinksSayWhatIsTheMatter(t *testing.T) {
	s := servertest.Start(t)
	fixture := testenv.Read(t, filepath.Join("testdata", "version-1.quboscope.json"))
	good := packed(t, fixture)
	p := browsertest.Open(t, s.URL+good)
	p.WaitText("#link-notice", "converted it differently")
	p.WaitText("#selection", "a × b")
	p.WaitText("#inspector", "2 × weight 7")
	p.WaitFor("[name=matrix-scale][value=log]:checked")

	for link, want := range map[string]string{
		good[:len(good)/2]:                           "damaged",
		packed(t, []byte(`{"quboscope": 2}`)):        "newer QuboScope",
		packed(t, []byte(`[1, 2]`)):                  "not a QuboScope workbench",
		packed(t, bytes.Repeat([]byte(" "), 33<<20)): "more than 32 MB",
	} {
		p.Run("location.href = %s", s.URL+link)
		p.WaitText("#link-notice", want)
		p.WaitText(".cm-content", "int_lin_eq")
	}

	links := store.New(s.Config.DataDir, s.Config.Store, s.Config.Log)
	defer links.Close()
	id, err := links.Put(t.Context(), store.Link{Source: knapsack, Fingerprint: "of an earlier release"})
	if err != nil {
		t.Fatal(err)
	}
	p.Visit(s.URL + "/s/" + id)
	p.WaitText("#link-notice", "converted it differently")
	p.WaitText("#step-head", "[2, 3, 4]")
}

func TestBackReloadAndFilesKeepTheWork(t *testing.T) {
	p := open(t, knapsack)
	home := browsertest.Eval[string](p, "location.href")
	p.Click("[name=profile][value=paper]")
	waitBits(p, "11")
	p.Show("matrix")
	p.Run("history.back()")
	p.WaitFor("#view-steps")
	p.Run("history.back()")
	p.WaitFor("[name=profile][value=compact]:checked")
	p.Run("history.back()")
	p.WaitText(".cm-content", "lemonade")
	p.Run("history.go(2)")
	waitBits(p, "11")

	p.Click(".cm-line:last-child")
	p.Insert("% not finished")
	p.Reload()
	p.WaitText(".cm-content", "% not finished")
	p.Visit(home + "builtins")
	p.Visit(home)
	p.WaitText(".cm-content", "% not finished")
	p.Settled()

	p.Click("[data-action=share]")
	saved := p.Download("#share [data-action=save-file]", "workbench.quboscope.json")
	if !json.Valid(saved) {
		t.Fatalf("the file holds %s", saved)
	}
	p.Press(kb.Escape)
	p.Paste(oneOfTwo)
	p.Click("[name=profile][value=compact]")
	p.Upload("#file-input", "sent.json", saved)
	p.WaitText(".cm-content", "% not finished")
	waitBits(p, "11")
}

func TestARefusedLinkOrALostServerLosesNothing(t *testing.T) {
	s := servertest.Start(t, func(c *server.Config) { c.Store.LinkBytes = 1 })
	p := browsertest.Open(t, s.URL)
	p.Paste(knapsack)
	p.Settled()
	p.Click("[data-action=share]")
	p.Click("#short-link button")
	p.WaitFor("#short-link .notice.bad")
	p.Press(kb.Escape)

	p.ExpectError("ERR_")
	s.Stop()
	p.Click(".cm-line:last-child")
	p.Insert("% typed offline")
	p.WaitText("#editor-status", "cannot be reached")
	p.WaitText(".cm-content", "% typed offline")
	p.Click("[data-action=share]")
	p.Wait(`document.querySelector("#whole-link input").value.includes("#z=")`)
}

// A fragment may come from anyone, so each field of a good one is given values that no page would write.
func TestOddFieldsInALinkBreakNothing(t *testing.T) {
	odd := []any{
		nil, -1, 1e300, "cell:9,99", []any{"", 7, nil},
		object{"__proto__": "x", "profile": "none", "weight": 3, "text": 1, "sampler": []any{}, "window": object{"row": 1 << 30, "column": 0, "size": 0}},
	}
	s := servertest.Start(t)
	p := browsertest.Open(t, s.URL)
	p.ExpectError("status of 400")
	p.Settled()
	for i, value := range odd {
		for _, view := range []string{"steps", "matrix", "anneal", "weights"} {
			mark := fmt.Sprint("% ", i, view)
			content, err := json.Marshal(object{
				"quboscope": 1, "source": mark + "\n" + oneOfTwo, "view": view,
				"options": value, "run": value, "samples": value, "step": value, "selection": value, "matrix": value, "fingerprint": value,
			})
			if err != nil {
				t.Fatal(err)
			}
			p.Run("location.href = %s", s.URL+packed(t, content))
			p.WaitText(".cm-content", mark)
			p.Wait(`!document.querySelector('[aria-busy="true"], [data-status="busy"]')`)
		}
	}
	// The last one names no known profile.
	p.Click("[data-action=cure]")
	p.WaitFor("#editor-status[data-tone=ok]")
}

// Each garbled link must either open or be refused with a reason, and none may raise an error in the console.
func TestGarbledLinksOpenOrAreRefused(t *testing.T) {
	const mutants, signs = 40, `{}[]":,-09e\ x`
	fixture := bytes.Replace(testenv.Read(t, filepath.Join("testdata", "version-1.quboscope.json")), []byte("fingerprint"), []byte("unknown"), 1)
	random := rand.New(rand.NewPCG(1, 2))
	s := servertest.Start(t)
	p := browsertest.Open(t, s.URL)
	p.ExpectError("status of 400")
	p.Settled()
	for i := range mutants {
		content := bytes.Clone(fixture)
		content[random.IntN(len(content))] = signs[random.IntN(len(signs))]
		mark := fmt.Sprintf("%% mutant %d.", i)
		content = bytes.Replace(content, []byte(`"source": "`), []byte(`"source": "`+mark+`\n`), 1)
		if !bytes.Contains(content, []byte(mark)) {
			continue
		}
		p.Run(`document.querySelector("#link-notice").hidden = true; location.href = %s`, s.URL+packed(t, content))
		p.Wait(`!document.querySelector("#link-notice").hidden || document.querySelector(".cm-content").textContent.includes(%s)`, mark)
	}
}
