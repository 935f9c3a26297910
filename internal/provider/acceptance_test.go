package provider

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/knownvalue"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"
	"github.com/hashicorp/terraform-plugin-testing/statecheck"
	"github.com/hashicorp/terraform-plugin-testing/terraform"
	"github.com/hashicorp/terraform-plugin-testing/tfjsonpath"
	"github.com/hashicorp/terraform-plugin-testing/tfversion"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/provider/server"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

const (
	ada         = "ada@clinic.example"
	adaResource = "avara_invitation.ada"
)

// clinic is a sandbox that acceptance tests drive with the real CLI.
type clinic struct {
	*sandbox.Sandbox
	t        *testing.T
	url      string
	product  string
	versions []tfversion.TerraformVersionCheck
	keeps    []string // addresses that are meant to have access after the destroy
}

func newClinic(t *testing.T, readings sandbox.Readings) *clinic {
	t.Helper()
	if testing.Short() {
		t.Skip("it runs the real CLI")
	}
	t.Parallel()
	c := &clinic{Sandbox: sandbox.New(sandbox.Config{Readings: readings}), t: t, product: sandbox.Viewer}
	c.url = serve(t, c.Sandbox)
	return c
}

func serve(t *testing.T, s *sandbox.Sandbox) string {
	t.Helper()
	url, stop, err := s.Listen("127.0.0.1:0")
	check(t, err)
	t.Cleanup(stop)
	return url
}

// run adds a provider block to each step that has none. Like every test of the
// framework, it fails if the plan after an apply is not empty.
func (c *clinic) run(steps ...resource.TestStep) {
	c.t.Helper()
	for i := range steps {
		config := &steps[i].Config
		if *config != "" && !strings.Contains(*config, `provider "avara"`) {
			*config += providerBlock(c.url, sandbox.DefaultKey)
		}
		if *config != "" && !strings.Contains(*config, "required_providers") {
			*config += harness.RequiredProviders
		}
	}
	resource.UnitTest(c.t, resource.TestCase{
		ProtoV6ProviderFactories: map[string]func() (tfprotov6.ProviderServer, error){
			"avara": func() (tfprotov6.ProviderServer, error) {
				return server.New(New("test", Settings{ListDelay: time.Second, QuietPeriod: 100 * time.Millisecond}), true), nil
			},
		},
		TerraformVersionChecks: c.versions,
		Steps:                  steps,
		CheckDestroy:           c.checkDestroy,
	})
}

func (c *clinic) checkDestroy(*terraform.State) error {
	for _, email := range append(c.Emails(), sandbox.Email{To: ada, Product: c.product}) {
		if got, want := c.Person(email.Product, email.To).HasAccess(), slices.Contains(c.keeps, email.To); got != want {
			return fmt.Errorf("after the destroy, %s has access: %t", email.To, got)
		}
	}
	return nil
}

func providerBlock(url, key string) string {
	return fmt.Sprintf("provider \"avara\" {\n base_url = %q\n api_key = %q\n max_retries = 0\n}\n", url, key)
}

// invitation writes Ada's resource. An argument replaces an earlier one of its name.
func invitationConfig(arguments ...string) string {
	return named("ada", arguments...)
}

func named(name string, arguments ...string) string {
	lines := []string{`email = "` + ada + `"`, `first_name = "Ada"`, `last_name = "Obi"`, `clinic_role = "Surgeon"`}
	for _, argument := range arguments {
		key, _, _ := strings.Cut(argument, " ")
		lines = append(slices.DeleteFunc(lines, func(line string) bool { return strings.HasPrefix(line, key+" ") }), argument)
	}
	return fmt.Sprintf("resource \"avara_invitation\" %q {\n%s\n}\n", name, strings.Join(lines, "\n"))
}

const noResources = "# Nobody.\n"

// after makes events happen to Ada, and forgets the requests so far.
func (c *clinic) after(events ...sandbox.Event) func() {
	return func() {
		for _, event := range events {
			check(c.t, c.Trigger(c.product, ada, event))
		}
		c.TakeRequests()
	}
}

func (c *clinic) afterEdit(change string) func() {
	return func() {
		check(c.t, c.Edit(c.product, ada, change))
		c.TakeRequests()
	}
}

// checkFunc is a state or plan check that looks at the sandbox instead.
type checkFunc func() error

func (f checkFunc) CheckState(_ context.Context, _ statecheck.CheckStateRequest, resp *statecheck.CheckStateResponse) {
	resp.Error = f()
}

func (f checkFunc) CheckPlan(_ context.Context, _ plancheck.CheckPlanRequest, resp *plancheck.CheckPlanResponse) {
	resp.Error = f()
}

// wrote expects exactly these writes since it last looked.
func (c *clinic) wrote(want ...string) checkFunc {
	return func() error {
		if got := harness.DescribeWrites(c.TakeRequests()); !slices.Equal(got, want) {
			return fmt.Errorf("the API received\n%q, want\n%q", got, want)
		}
		return nil
	}
}

// stands expects so many emails in all, and whether Ada has access.
func (c *clinic) stands(emails int, access bool) checkFunc {
	return func() error {
		if got, person := len(c.Emails()), c.Person(c.product, ada); got != emails || person.HasAccess() != access {
			return fmt.Errorf("%d emails and %+v, want %d emails and access %t", got, person, emails, access)
		}
		return nil
	}
}

func (c *clinic) must(f checkFunc) func() {
	return func() { check(c.t, f()) }
}

func expect(checks ...statecheck.StateCheck) []statecheck.StateCheck {
	return checks
}

func has(attribute, value string) statecheck.StateCheck {
	return statecheck.ExpectKnownValue(adaResource, tfjsonpath.New(attribute), knownvalue.StringExact(value))
}

func lacks(attribute string) statecheck.StateCheck {
	return statecheck.ExpectKnownValue(adaResource, tfjsonpath.New(attribute), knownvalue.Null())
}

func outputs(name string, want ...string) statecheck.StateCheck {
	var values []knownvalue.Check
	for _, value := range want {
		values = append(values, knownvalue.StringExact(value))
	}
	return statecheck.ExpectKnownOutputValue(name, knownvalue.ListExact(values))
}

// plans expects an action for Ada. The other checks run between the plan and the apply.
func plans(action plancheck.ResourceActionType, more ...plancheck.PlanCheck) resource.ConfigPlanChecks {
	return resource.ConfigPlanChecks{PreApply: append(more, plancheck.ExpectResourceAction(adaResource, action))}
}

// says matches phrases in their order, however Terraform wraps them.
func says(phrases ...string) *regexp.Regexp {
	var patterns []string
	for _, phrase := range phrases {
		patterns = append(patterns, strings.ReplaceAll(regexp.QuoteMeta(phrase), " ", `\s+`))
	}
	return regexp.MustCompile("(?s)" + strings.Join(patterns, ".*"))
}
