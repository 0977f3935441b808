package pipeline_test

import (
	"encoding/json"
	"net/url"
	"strings"
	"testing"

	"quboscope/internal/pipeline"
)

func optionsOf(t *testing.T, query string) (pipeline.Options, error) {
	t.Helper()
	values, err := url.ParseQuery(query)
	if err != nil {
		t.Fatal(err)
	}
	return pipeline.ParseOptions(values)
}

func TestOptionsComeBackInOneForm(t *testing.T) {
	for query, want := range map[string]string{
		"profile=compact&encoding=auto":                    "",
		"weights=2.50&profile=paper":                       "profile=paper&weights=2.5",
		"encoding=y=unary&encoding=binary&encoding=x=auto": "encoding=binary&encoding=x=auto&encoding=y=unary",
		"weight=b=1&weight=a:q=3&weight=b=2&weights=tuned": "weight=a:q=3&weight=b=2&weights=tuned",
	} {
		options, err := optionsOf(t, query)
		if err != nil {
			t.Fatal(err)
		}
		var back pipeline.Options
		if data, err := json.Marshal(options); err != nil || json.Unmarshal(data, &back) != nil {
			t.Fatalf("%s does not pass through JSON: %s, %v", query, data, err)
		}
		if got, _ := url.QueryUnescape(back.Query().Encode()); got != want {
			t.Errorf("%s comes back as %s, want %s", query, got, want)
		}
	}
}

func TestABadOptionListsTheChoices(t *testing.T) {
	for query, want := range map[string]string{
		"profil=paper": "use profile, encoding", "profile=qubo": "use compact or paper", "encoding=x=gray": "one-hot, domain-wall",
		"weights=high": "proven or tuned", "weight=3": "GROUP=NUMBER", "weight=a=-1": "positive",
	} {
		if _, err := optionsOf(t, query); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v; want %q", query, err, want)
		}
	}
}

func TestSettingAnOptionLeavesCopiesAlone(t *testing.T) {
	first, _ := optionsOf(t, "weight=a=1")
	second := first
	if err := second.Set("weight", "a=2"); err != nil || first.Weight["a"].String() != "1" || second.Weight["a"].String() != "2" {
		t.Errorf("the copies hold %v and %v, %v", first.Weight, second.Weight, err)
	}
}
