package builtins_test

import (
	"io"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"quboscope/internal/server/builtins/playground"
	"quboscope/internal/server/servertest"
)

func get(t *testing.T, address string) (status int, body string) {
	t.Helper()
	response, err := http.Get(address)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if err != nil {
		t.Fatal(err)
	}
	return response.StatusCode, string(text)
}

func TestEveryBuiltinIsListedAndHasAPage(t *testing.T) {
	base := servertest.Start(t).URL
	_, index := get(t, base+"/builtins")
	for _, b := range playground.All() {
		if !strings.Contains(index, `href="/builtins/`+b.ID+`"`) {
			t.Errorf("the list lacks %s", b.ID)
		}
		status, page := get(t, base+"/builtins/"+b.ID)
		if status != http.StatusOK || strings.Count(page, "data-board=") != 2 || strings.Contains(page, "as-printed") != (b.Correction != nil) {
			t.Errorf("%s: status %d, %d boards", b.ID, status, strings.Count(page, "data-board="))
		}
	}
}

func TestAnswers(t *testing.T) {
	base := servertest.Start(t).URL + "/builtins/"
	markup := url.QueryEscape(`"><script>x</script>`)
	cases := []struct {
		path   string
		status int
		want   string
	}{
		{"float_plus", 404, "No builtin is called “float_plus”"},
		{"int_abs?a=" + markup, 200, "cannot take “&#34;&gt;&lt;script&gt;"},
		{"int_abs/workbench?a=oops", 200, `data-problem="a"`},
		{"int_abs/workbench?a=-7..7", 200, "var -7..7: a"},
		{"int_abs/call?encoding=morse", 200, "There is no encoding"},
		{"int_lin_eq/call?as=1", 200, "data-problem"},
		{"int_lt/call?a=5..6&b=1..2", 200, "No solution"},
		{"set_in_reif/call?x=0..99999", 200, "This page keeps to small cases"},
		{"int_le/verify?a=0..999&b=0..999", 200, "too many to try"},
		{"int_lt/verify?a=5..6&b=1..2", 200, "right. No bit string has penalty 0"},
		{"set_in_reif/verify?x=0..999", 200, "not checked. This page keeps to small cases"},
		{"int_abs/as-printed", 200, "needs no correction"},
		{"array_bool_xor/as-printed", 200, "a1 = true, a2 = true, a3 = true"},
		{"array_bool_xor/as-printed?as=bool,bool", 200, "does not show on these domains"},
		{"int_plus/call?a=2&b=0..3&c=2..2", 200, "no bit to flip"},
		{"int_max/call?a=0..3&b=1..1", 200, "No bits are needed for <code>b</code>"},
		{"bool_not/bits?profile=paper&bits=11", 200, "Not a solution"},
		{"bool_not/bits?profile=paper&bits=1", 200, "do not fit"},
		{"bool_le/bits?profile=paper&bits=010", 200, "a helper is wrong"},
		{"bool_le/bits?profile=paper&bits=010&then=settle", 200, "A solution."},
	}
	for _, c := range cases {
		if status, body := get(t, base+c.path); status != c.status || !strings.Contains(body, c.want) || strings.Contains(body, "<script>x") {
			t.Errorf("%s: status %d, want %q in\n%.2000s", c.path, status, c.want, body)
		}
	}
}
