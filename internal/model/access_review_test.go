package model

import (
	"context"
	"encoding/csv"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// review validates and reads an avara_access_review, in a run of its own.
func (e *engine) review(config object) object {
	e.t.Helper()
	const typeName = "avara_access_review"
	ctx, out, schema := context.Background(), newOutcome(), schemas().DataSourceSchemas[typeName]
	server := e.start(ctx, out)
	validated, err := server.ValidateDataResourceConfig(ctx, &tfprotov6.ValidateDataResourceConfigRequest{TypeName: typeName, Config: config.encode(schema)})
	out.note(typeName, validated.Diagnostics, err)
	resp, err := server.ReadDataSource(ctx, &tfprotov6.ReadDataSourceRequest{TypeName: typeName, Config: config.encode(schema)})
	if out.note(typeName, resp.Diagnostics, err); out.failed() {
		e.t.Fatalf("the review failed:\n%s", out.errorText())
	}
	return decodeObject(resp.State, schema.ValueType())
}

func expecting(addresses ...string) object {
	return object{}.with("expected", tftypes.NewValue(tftypes.Set{ElementType: tftypes.String}, stringValues(addresses)))
}

func elementsOf(value tftypes.Value) (elements []tftypes.Value) {
	err := value.As(&elements)
	return must(elements, err)
}

func wordsOf(set tftypes.Value) string {
	var words []string
	for _, element := range elementsOf(set) {
		words = append(words, object{"": element}.get(""))
	}
	slices.Sort(words)
	return strings.Join(words, " ")
}

// findingsOf returns a line for each person of a review.
func findingsOf(review object) (lines []string) {
	for _, element := range elementsOf(review["people"]) {
		var fields map[string]tftypes.Value
		err := element.As(&fields)
		person := object(must(fields, err))
		lines = append(lines, fmt.Sprintf("%s %s: %s", strings.TrimSuffix(person.get("email"), "@clinic.example"), person.get("status"), wordsOf(person["findings"])))
	}
	return lines
}

func TestAccessReview(t *testing.T) {
	underEveryReading(t, func(t *testing.T, s *scenario, product string) {
		add := func(name, profile string, events ...sandbox.Event) {
			check(t, s.Add(product, name+"@Clinic.Example", profile, events...))
		}
		add("dormant", "", sandbox.Accept, sandbox.SignIn)
		time.Sleep(91 * 24 * time.Hour)
		add("admin", formerAdmin, sandbox.Accept, sandbox.SignIn)
		add("owner", `{"level": "owner"}`, sandbox.Accept, sandbox.SignIn)
		add("stranger", "", sandbox.Accept, sandbox.SignIn)
		add("never", "", sandbox.Accept)
		check(t, s.Edit(product, "never@clinic.example", `{"lastLoginAt": null}`))
		add("pending", "")
		add("declined", "", sandbox.Reject)
		add("expired", "", sandbox.Expire)
		time.Sleep(time.Second) // for lists that lag

		config := expecting("ADMIN@clinic.example", "admin@clinic.example", "dormant@clinic.example", "never@clinic.example",
			"owner@clinic.example", "pending@clinic.example", "expired@clinic.example", "new@clinic.example").text("product", product)
		review := s.review(config)
		want := []string{"admin accepted: admin", "dormant accepted: dormant", "never accepted: never_signed_in", "owner accepted: admin", "pending sent: ", "stranger accepted: unexpected"}
		if got := findingsOf(review); !slices.Equal(got, want) {
			t.Errorf("people: %q", got)
		}
		if got := wordsOf(review["unexpected"]) + "; " + wordsOf(review["missing"]); got != "stranger@clinic.example; expired@clinic.example new@clinic.example" {
			t.Errorf("unexpected and missing: %s", got)
		}
		time.Sleep(time.Minute)
		if !maps.EqualFunc(review, s.review(config), tftypes.Value.Equal) {
			t.Error("two reads of an unchanged clinic differ")
		}

		want[1], want[5] = "dormant accepted: ", "stranger accepted: "
		if got := findingsOf(s.review(object{}.text("product", product).number("dormant_days", 92))); !slices.Equal(got, want) {
			t.Errorf("with nobody expected and 92 days: %q", got)
		}
	})
}

func TestAccessReviewCSVHoldsNoFormula(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		for name, want := range map[string]string{
			"=1+1": "'=1+1", "+1": "'+1", "-1": "'-1", "@SUM(A1)": "'@SUM(A1)", "＝1": "'＝1", "a;=1": "a;'=1",
			`Smith-Jones, "MD"`: `Smith-Jones, "MD"`,
		} {
			s.Sandbox = sandbox.New(sandbox.Config{})
			s.transport = s.Sandbox
			check(t, s.Add(sandbox.Viewer, ada, fmt.Sprintf(`{"lastName": %q}`, name)))
			rows := must(csv.NewReader(strings.NewReader(s.review(object{}).get("csv"))).ReadAll())
			if len(rows) != 2 || rows[1][0] != ada || rows[1][slices.Index(rows[0], "last_name")] != want {
				t.Errorf("%s became %q", name, rows)
			}
		}
	})
}

func TestAccessReviewSharesTheListings(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		configs := populate(t, s.Sandbox, 1000, []sandbox.Event{sandbox.Accept})
		if people := elementsOf(s.review(expecting(slices.Collect(maps.Keys(configs))...))["people"]); len(people) != 1000 {
			t.Errorf("%d people", len(people))
		}
		s.expectRequests("the review", 50)
	})
}

func BenchmarkAccessReview(b *testing.B) {
	for _, people := range []int{1000, 10_000} {
		b.Run(fmt.Sprint(people), func(b *testing.B) {
			clinic := sandbox.New(sandbox.Config{})
			populate(b, clinic, people, []sandbox.Event{sandbox.Accept})
			expected := make([]string, people) // Half are missing, and as many are unexpected.
			for i := range expected {
				expected[i] = staffAddress(i + people/2)
			}
			e, config := newEngine(b, clinic), expecting(expected...)
			for b.Loop() {
				e.review(config)
			}
			b.ReportMetric(float64(len(clinic.TakeRequests()))/float64(b.N), "requests/op")
		})
	}
}
