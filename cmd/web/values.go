package main

import (
	"errors"
	"fmt"
	"math"
	"net/netip"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/pflag"
)

// positive is a flag for a limit, which zero would make useless.
type positive[T ~int | ~int64] struct {
	target     *T
	kind, form string
	parse      func(string) (T, error)
	show       func(T) string
}

func (p positive[T]) Type() string   { return p.kind }
func (p positive[T]) String() string { return p.show(*p.target) }

func (p positive[T]) Set(text string) error {
	value, err := p.parse(text)
	if err != nil || value <= 0 {
		return errors.New("use " + p.form)
	}
	*p.target = value
	return nil
}

func count(target *int) pflag.Value {
	return positive[int]{target, "int", "a whole number from 1 to 2147483647", func(text string) (int, error) {
		n, err := strconv.ParseInt(text, 10, 32)
		return int(n), err
	}, strconv.Itoa}
}

func duration(target *time.Duration) pflag.Value {
	return positive[time.Duration]{target, "time", "a time above zero, such as 30s or 2m", time.ParseDuration, time.Duration.String}
}

func size[T int | int64](target *T) pflag.Value {
	return positive[T]{target, "size", "a size above zero, such as 500000, 64MiB or 2GB", func(text string) (T, error) {
		bytes, err := humanize.ParseBytes(text)
		return T(min(bytes, math.MaxInt64)), err
	}, func(bytes T) string {
		return strings.NewReplacer(".0 ", "", " ", "").Replace(humanize.IBytes(uint64(bytes)))
	}}
}

// prefixes is a flag for addresses and ranges. It may repeat, and its first use replaces the default.
type prefixes struct {
	list *[]netip.Prefix
	set  bool
}

func (p *prefixes) Type() string { return "cidr,..." }
func (p *prefixes) String() string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(*p.list), "[]"), " ", ",")
}

func (p *prefixes) Set(text string) error {
	if !p.set {
		*p.list, p.set = nil, true
	}
	for item := range strings.SplitSeq(text, ",") {
		item = strings.TrimSpace(item)
		if address, err := netip.ParseAddr(item); err == nil {
			item = netip.PrefixFrom(address, address.BitLen()).String()
		}
		prefix, err := netip.ParsePrefix(item)
		if err != nil {
			return errors.New("use IP addresses or ranges, such as 127.0.0.1 or 192.0.2.0/24")
		}
		*p.list = append(*p.list, prefix)
	}
	return nil
}

// baseURL is a flag for an origin, which it writes as browsers do.
type baseURL struct{ target **url.URL }

func (b baseURL) Type() string { return "url" }

func (b baseURL) String() string {
	if *b.target == nil {
		return ""
	}
	return (*b.target).String()
}

func (b baseURL) Set(text string) error {
	parsed, err := url.Parse(strings.ToLower(strings.TrimSuffix(text, "/")))
	usualPorts := map[string]string{"http": ":80", "https": ":443"}
	if err != nil || usualPorts[parsed.Scheme] == "" || parsed.Hostname() == "" {
		return errors.New("use a URL such as https://qubo.example.edu")
	}
	if parsed.String() != parsed.Scheme+"://"+parsed.Host {
		return errors.New("give the scheme and the host alone: the server needs a host or a port to itself, not a path")
	}
	parsed.Host = strings.TrimSuffix(parsed.Host, usualPorts[parsed.Scheme])
	*b.target = parsed
	return nil
}
