package main

import (
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"quboscope/internal/server/servertest"
	"quboscope/internal/server/share"
)

// wideRow is one equation over many variables of twenty bits each.
func wideRow(variables int) string {
	var text strings.Builder
	names := make([]string, variables)
	for i := range names {
		names[i] = "x" + strconv.Itoa(i)
		fmt.Fprintf(&text, "var 0..1000000: %s :: output_var;\n", names[i])
	}
	fmt.Fprintf(&text, "constraint int_lin_eq([%s3], [%s], 5000001);\nsolve satisfy;\n", strings.Repeat("2,", variables-1), strings.Join(names, ","))
	return text.String()
}

// drain makes a request that must get a result or a refusal, and discards the answer.
func (p *process) drain(method, path, body, mediaType string) (status int) {
	request, err := http.NewRequest(method, p.url+path, strings.NewReader(body))
	var response *http.Response
	if err == nil {
		request.Header.Set("Content-Type", mediaType)
		request.Close = true
		response, err = http.DefaultClient.Do(request)
	}
	if err != nil {
		p.Error(err)
		return 0
	}
	defer response.Body.Close()
	if _, err := io.Copy(io.Discard, response.Body); err != nil || response.StatusCode >= http.StatusInternalServerError {
		p.Errorf("%s answered %d (%v)", path, response.StatusCode, err)
	}
	return response.StatusCode
}

// BenchmarkHugeRequests gives each request a fresh server, and reports what it cost that server.
func BenchmarkHugeRequests(b *testing.B) {
	post := func(path, body string) func(*process) int {
		return func(p *process) int { return p.drain(http.MethodPost, "/api/v1/"+path, body, "text/plain") }
	}
	const solve, million = "solve satisfy;\n", 1_000_000
	for _, request := range []struct {
		name string
		send func(*process) int
	}{
		{"domain", post("convert?encoding=one-hot", "var 0..4000000000000: x :: output_var;\n"+solve)},
		{"set", post("convert", "var set of 1..2000000000: s :: output_var;\n"+solve)},
		{"array", post("convert", "array [1..2000000000] of var 0..1: a;\n"+solve)},
		{"exponent", post("convert", "var 2..9: x; var 0..999999999: y; var int: z :: output_var;\nconstraint int_pow(x, y, z);\n"+solve)},
		{"number", post("convert", "var 0.."+strings.Repeat("9", 10*million)+": x;\n"+solve)},
		{"row", post("convert", wideRow(20_000))},
		{"row-that-fits", post("convert", wideRow(300))},
		{"nesting", post("convert", "solve :: "+strings.Repeat("f(", million)+"1"+strings.Repeat(")", million)+" satisfy;\n")},
		{"body", post("convert", strings.Repeat(" ", 100*million))},
		{"samples", decodeMillions},
		{"link", openLargeLink},
	} {
		b.Run(request.name, func(b *testing.B) {
			for b.Loop() {
				server, began := launchServer(b, b.TempDir()), time.Now()
				b.ReportMetric(float64(request.send(server)), "status")
				b.ReportMetric(time.Since(began).Seconds(), "s")
				b.ReportMetric(server.metric("process_cpu_seconds_total"), "s-server-CPU")
				b.ReportMetric(server.peakBytes()/1e6, "MB-peak")
				b.ReportMetric(0, "ns/op")
				server.kill()
			}
		})
	}
}

func decodeMillions(server *process) int {
	field := func(name, content string) string {
		return "--x\r\nContent-Disposition: form-data; name=" + name + "\r\n\r\n" + content + "\r\n"
	}
	form := field("model", "var bool: p :: output_var;\nsolve satisfy;\n") + field("samples", strings.Repeat("0\n", 20_000_000)) + "--x--"
	return server.drain(http.MethodPost, "/api/v1/decode", form, "multipart/form-data; boundary=x")
}

// openLargeLink has ten people open a link that unpacks to a thousand times its size on disk.
func openLargeLink(server *process) int {
	answer := servertest.Call(server, http.MethodPost, server.url+"/api/v1/links", model+strings.Repeat(" ", 16_000_000))
	saved := servertest.Decode[share.Saved](server, answer)
	var opening sync.WaitGroup
	for range 10 {
		opening.Go(func() { server.drain(http.MethodGet, "/s/"+saved.ID, "", "") })
	}
	opening.Wait()
	return answer.Status
}
