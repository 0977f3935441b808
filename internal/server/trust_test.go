package server_test

import (
	"net/http"
	"net/http/httptest"
	"net/netip"
	"net/url"
	"strings"
	"testing"

	"github.com/gorilla/websocket"
	"go.uber.org/goleak"

	"quboscope/internal/server"
	"quboscope/internal/server/live"
	"quboscope/internal/server/servertest"
	"quboscope/internal/server/share"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const model = "var 1..3: x :: output_var;\nconstraint int_le(2, x);\nsolve minimize x;\n"

func public(config *server.Config) { config.Public = true }

func named(config *server.Config) {
	config.BaseURL = &url.URL{Scheme: "https", Host: "qubo.example.edu"}
}

func proxied(config *server.Config) {
	config.Proxies = []netip.Prefix{netip.MustParsePrefix("127.0.0.1/32")}
}

// handle hands the router a request as if it came from a peer. No connection is made.
func handle(s *servertest.Server, peer, method, path, body string, headers ...string) servertest.Answer {
	request, recorder := httptest.NewRequest(method, "http://localhost"+path, strings.NewReader(body)), httptest.NewRecorder()
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.RemoteAddr = peer + ":1234"
	s.ServeHTTP(recorder, request)
	return servertest.Answer{Request: request, Status: recorder.Code, Header: recorder.Header(), Body: recorder.Body.String()}
}

func TestOnlyTheServersOwnNamesAreAnswered(t *testing.T) {
	hosts := []string{"localhost:80", "[::1]:80", "QUBO.example.edu", "192.0.2.7:8080", "other.example", "localhost.other.example"}
	for name, test := range map[string]struct {
		changes  []func(*server.Config)
		answered int // so many of the hosts, from the first on
	}{
		"loopback":            {nil, 2},
		"behind a proxy":      {[]func(*server.Config){named}, 3},
		"public, with a name": {[]func(*server.Config){public, named}, 4},
		"public":              {[]func(*server.Config){public}, 6},
	} {
		s := servertest.Start(t, test.changes...)
		for i, host := range hosts {
			answer := servertest.Call(t, http.MethodGet, s.URL+"/healthz", "", "Host", host)
			if i >= test.answered {
				answer.WantRefusal(t, http.StatusForbidden, "--base-url")
			} else if answer.Status != http.StatusOK {
				t.Errorf("%s: %s got %d", name, host, answer.Status)
			}
		}
	}
}

func TestOtherSitesMayNeitherPostNorOpenSockets(t *testing.T) {
	s := servertest.Start(t, named)
	for origin, allowed := range map[string]bool{
		"": true, s.URL: true, "https://qubo.example.edu": true, "https://other.example": false, "http://127.0.0.1:1": false, "null": false,
	} {
		answer := servertest.Call(t, http.MethodPost, s.URL+"/api/v1/convert", model, "Origin", origin)
		if (answer.Status == http.StatusOK) != allowed {
			t.Errorf("a post from %q got %d", origin, answer.Status)
		}
		header := http.Header{}
		if origin != "" {
			header.Set("Origin", origin)
		}
		conn, response, err := websocket.DefaultDialer.Dial("ws"+strings.TrimPrefix(s.URL, "http")+live.SocketPath, header)
		if response == nil {
			t.Fatal(err)
		}
		response.Body.Close()
		if err == nil {
			conn.Close()
		}
		if (err == nil) != allowed {
			t.Errorf("a socket from %q got %d", origin, response.StatusCode)
		}
	}
	servertest.Call(t, http.MethodPost, s.URL+"/api/v1/links", model, "Sec-Fetch-Site", "cross-site").WantRefusal(t, http.StatusForbidden, "other sites")
	if answer := servertest.Call(t, http.MethodGet, s.URL+"/", "", "Sec-Fetch-Site", "cross-site"); answer.Status != http.StatusOK {
		t.Errorf("a link from another site got %d", answer.Status)
	}
}

func TestOnlyATrustedProxyIsBelieved(t *testing.T) {
	s := servertest.Start(t, proxied, func(config *server.Config) { config.HTTP.RequestsPerMinute = 1 })
	for i, test := range []struct {
		peer, forwarded string
		status          int
	}{
		{"127.0.0.1", "192.0.2.1", 200},
		{"127.0.0.1", "192.0.2.2", 200},
		{"127.0.0.1", "192.0.2.3, 192.0.2.1", 429}, // the first is the caller's own claim
		{"127.0.0.1", "", 200},
		{"198.51.100.1", "192.0.2.4", 200},
		{"198.51.100.1", "192.0.2.5", 429},
	} {
		if answer := handle(s, test.peer, http.MethodGet, "/healthz", "", "X-Forwarded-For", test.forwarded); answer.Status != test.status {
			t.Errorf("request %d got %d, want %d", i, answer.Status, test.status)
		}
	}
	s = servertest.Start(t, proxied)
	for peer, want := range map[string]string{"127.0.0.1": "https://localhost/s/", "198.51.100.1": "http://localhost/s/"} {
		saved := servertest.Decode[share.Saved](t, handle(s, peer, http.MethodPost, "/api/v1/links", model, "X-Forwarded-Proto", "https"))
		if saved.URL != want+saved.ID {
			t.Errorf("%s got the link %s", peer, saved.URL)
		}
	}
}

func TestMetricsAreForTheServersOwnMachine(t *testing.T) {
	for _, s := range []*servertest.Server{servertest.Start(t), servertest.Start(t, proxied)} {
		if answer := handle(s, "127.0.0.1", http.MethodGet, "/metrics", ""); answer.Status != http.StatusOK {
			t.Errorf("got %d", answer.Status)
		}
		handle(s, "192.0.2.1", http.MethodGet, "/metrics", "").WantRefusal(t, http.StatusForbidden, "--metrics-from")
		handle(s, "127.0.0.1", http.MethodGet, "/metrics", "", "X-Forwarded-For", "192.0.2.1").WantRefusal(t, http.StatusForbidden, "metrics")
	}
}

func TestEveryAnswerHasTheSecurityHeaders(t *testing.T) {
	s := servertest.Start(t)
	policies := map[string]bool{}
	for _, path := range []string{"/", "/nowhere", "/s/unknown", "/api/v1/convert", "/static/favicon.svg"} {
		header := servertest.Call(t, http.MethodGet, s.URL+path, "").Header
		policy := header.Get("Content-Security-Policy")
		if !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "'unsafe-") || header.Get("X-Content-Type-Options") != "nosniff" {
			t.Errorf("%s has the headers %v", path, header)
		}
		if policies[policy] {
			t.Errorf("%s repeats a nonce", path)
		}
		policies[policy] = true
	}
}
