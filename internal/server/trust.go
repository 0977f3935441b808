package server

import (
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"github.com/go-chi/chi/v5/middleware"

	"quboscope/internal/fault"
	"quboscope/internal/server/reply"
)

// identify works out who calls, and by what address they know the server.
func (s *Server) identify(next http.Handler) http.Handler {
	findAddress := middleware.ClientIPFromRemoteAddr
	if len(s.config.Proxies) > 0 {
		var prefixes []string
		for _, proxy := range s.config.Proxies {
			prefixes = append(prefixes, proxy.String())
		}
		findAddress = middleware.ClientIPFromXFF(prefixes...)
	}
	return findAddress(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		base := s.config.BaseURL
		if base == nil {
			base = &url.URL{Scheme: "http", Host: r.Host}
			if r.Header.Get("X-Forwarded-Proto") == "https" && s.fromProxy(r) {
				base.Scheme = "https"
			}
		}
		caller := reply.Caller{
			Address: middleware.GetClientIP(r.Context()), BaseURL: base.String(), Local: isLoopback(base.Hostname()), Log: s.config.Log,
		}
		// chi finds no address when a trusted peer calls for itself.
		if caller.Address == "" && r.Header.Get("X-Forwarded-For") == "" {
			caller.Address = peerOf(r).Unmap().String()
		}
		next.ServeHTTP(w, r.WithContext(reply.WithCaller(r.Context(), caller)))
	}))
}

func peerOf(r *http.Request) netip.Addr {
	peer, _ := netip.ParseAddrPort(r.RemoteAddr)
	return peer.Addr()
}

func (s *Server) fromProxy(r *http.Request) bool { return within(s.config.Proxies, peerOf(r)) }

// checkHost stops DNS rebinding, where another site's name is pointed at this server so that its pages may read from it.
func (s *Server) checkHost(r *http.Request) error {
	name, base := (&url.URL{Host: r.Host}).Hostname(), s.config.BaseURL
	switch {
	case isLoopback(name), base != nil && strings.EqualFold(name, base.Hostname()):
		return nil
	case s.config.Public && (base == nil || isAddress(name)):
		return nil
	default:
		return fault.New(fault.Forbidden, "this server does not go by the name %.80q; if it should, start it with --base-url", name)
	}
}

// checkOrigin refuses posts from other sites' pages. Sockets open by GET, and gorilla holds their Origin against Host.
func (s *Server) checkOrigin() func(*http.Request) error {
	protection := http.NewCrossOriginProtection()
	return func(r *http.Request) error {
		if base := s.config.BaseURL; base != nil && strings.EqualFold(r.Header.Get("Origin"), base.String()) {
			r.Host = base.Host // A proxy may have replaced it, and both checks would fail then.
		}
		if protection.Check(r) != nil {
			return fault.New(fault.Forbidden, "pages of other sites may not post to this server; use its own page, or call it from a program")
		}
		return nil
	}
}

func isAddress(name string) bool {
	_, err := netip.ParseAddr(name)
	return err == nil
}

func isLoopback(name string) bool {
	address, _ := netip.ParseAddr(name)
	name = strings.TrimSuffix(strings.ToLower(name), ".")
	return address.IsLoopback() || name == "localhost" || strings.HasSuffix(name, ".localhost")
}

func within(prefixes []netip.Prefix, address netip.Addr) bool {
	return slices.ContainsFunc(prefixes, func(prefix netip.Prefix) bool { return prefix.Contains(address.Unmap().WithZone("")) })
}
