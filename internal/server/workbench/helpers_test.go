package workbench_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
)

// knapsack has the optimum 9, with a and c.
const knapsack = `var 0..1: a :: output_var;
var 0..1: b :: output_var;
var 0..1: c :: output_var;
var 0..12: worth :: output_var;
constraint int_lin_le([2,3,4],[a,b,c],6);
constraint int_le(b,a);
constraint int_lin_eq([4,3,5,-1],[a,b,c,worth],0);
solve maximize worth;
`

// oneOfTwo is (a + b − 1)² = 1 − a − b + 2ab.
const oneOfTwo = `var 0..1: a :: output_var;
var 0..1: b :: output_var;
constraint int_lin_eq([1,1],[a,b],1);
solve satisfy;
`

const unsatisfiable = `var 1..3: x :: output_var;
var 5..6: y :: output_var;
constraint int_le(x,y);
constraint int_lt(y,x);
solve satisfy;
`

// queens writes the problem as MiniZinc flattens it, generated names included.
func queens(n int) string {
	var text strings.Builder
	names := make([]string, n)
	for i := range names {
		names[i] = fmt.Sprintf("X_INTRODUCED_%d_", i)
		fmt.Fprintf(&text, "var 1..%d: %s;\n", n, names[i])
	}
	fmt.Fprintf(&text, "array [1..%d] of var int: q :: output_array([1..%[1]d]) = [%s];\n", n, strings.Join(names, ","))
	for i := range names {
		for j := i + 1; j < n; j++ {
			for _, gap := range []int{j - i, 0, i - j} {
				fmt.Fprintf(&text, "constraint int_lin_ne([1,-1],[%s,%s],%d);\n", names[i], names[j], gap)
			}
		}
	}
	return text.String() + "solve satisfy;\n"
}

type object = map[string]any

// ask posts one of the script's questions.
func ask[Answer any](t testing.TB, base, route string, question object) (answer Answer) {
	t.Helper()
	body, err := json.Marshal(question)
	if err != nil {
		t.Fatal(err)
	}
	status, text := fetch(t, http.MethodPost, base+"/workbench/"+route, body)
	if err := json.Unmarshal([]byte(text), &answer); err != nil || status != http.StatusOK {
		t.Fatalf("%s answered %d, %s (%v)", route, status, text, err)
	}
	return answer
}

func fetch(t testing.TB, method, url string, body []byte) (status int, text string) {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, url, bytes.NewReader(body))
	if err != nil {
		t.Fatal(err)
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	read, err := io.ReadAll(response.Body)
	if err != nil {
		t.Fatal(err)
	}
	return response.StatusCode, string(read)
}

func wantParts(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%.2000s", part, text)
		}
	}
}
