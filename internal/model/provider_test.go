package model

import (
	"net/http"
	"strings"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

func TestProviderEnvironment(t *testing.T) {
	t.Setenv("AVARA_API_KEY", " "+sandbox.DefaultKey+"\n")
	t.Setenv("AVARA_BASE_URL", "http://localhost:8642/")
	clinic := sandbox.New(sandbox.Config{})
	var seen []string
	e := newEngine(t, roundTripper(func(r *http.Request) (*http.Response, error) {
		seen = append(seen, r.URL.Host+" "+r.UserAgent())
		return clinic.RoundTrip(r)
	}))

	e.settings = object{}
	configs := map[string]object{"ada": person(ada)}
	e.mustApply(configs)
	if want := "localhost:8642 terraform-provider-avara/test Terraform/"; !strings.HasPrefix(seen[0], want) {
		t.Errorf("the first request was %q, want %q", seen[0], want)
	}

	for _, name := range []string{"api_key", "base_url"} {
		e.settings, seen = object{}.unknown(name), nil
		plan := e.plan(t.Context(), configs)
		if plan.failed() || len(seen) > 0 || !strings.Contains(plan.warnings["ada"], "Not refreshed") {
			t.Errorf("with an unknown %s: requests %v, errors %v, warnings %v", name, seen, plan.errors, plan.warnings)
		}
	}
}
