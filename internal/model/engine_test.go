package model

import (
	"context"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/provider"
	"github.com/avara-community/terraform-provider-avara/internal/provider/server"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"golang.org/x/sync/errgroup"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// engine plays Terraform's part of the plugin protocol, in memory. It runs on a
// fake clock and hundreds of times faster than the CLI, which the acceptance tests use.
type engine struct {
	t           tester
	transport   http.RoundTripper
	settings    object // the provider block
	parallelism int
	createFirst bool     // create_before_destroy
	ignored     []string // ignore_changes
	skipRefresh bool     // -refresh=false
	// staleDestroys plans the destroy of a removed resource from state that is not refreshed, as Terraform 1.11 does.
	staleDestroys bool
	// planOrder rearranges the sorted names of a plan's resources, and stagger is the time between the starts of two calls.
	planOrder func([]string)
	stagger   time.Duration

	server tfprotov6.ProviderServer // of the last run

	mu      sync.Mutex
	state   map[string]instance
	deposed map[string]instance
}

type instance struct {
	object
	private  []byte
	identity *tfprotov6.ResourceIdentityData
	tainted  bool
}

// change is one resource's part of a plan. A replacement destroys and creates.
type change struct {
	name                    string
	config                  object
	create, update, destroy bool
	forced                  bool // by -replace or a taint

	prior   instance // with the private state that the plan gave it
	planned object
}

// outcome holds the diagnostics of a plan or an apply, by resource name.
type outcome struct {
	mu               sync.Mutex
	errors, warnings map[string]string
	changes          []change
}

const (
	resourceType   = "avara_invitation"
	errorSeparator = "\n---\n"
)

func newEngine(t tester, transport http.RoundTripper) *engine {
	return &engine{
		t: t, transport: transport, parallelism: 10, planOrder: func([]string) {},
		settings: object{}.text("api_key", sandbox.DefaultKey).text("base_url", "http://127.0.0.1"),
		state:    map[string]instance{}, deposed: map[string]instance{},
	}
}

func newOutcome() *outcome {
	return &outcome{errors: map[string]string{}, warnings: map[string]string{}}
}

// note records diagnostics, and reports whether they are free of errors.
func (o *outcome) note(name string, diagnostics []*tfprotov6.Diagnostic, err error) bool {
	if err != nil {
		panic(err)
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	ok := true
	for _, d := range diagnostics {
		into := o.warnings
		if d.Severity == tfprotov6.DiagnosticSeverityError {
			into, ok = o.errors, false
		}
		into[name] += d.Summary + ": " + d.Detail + errorSeparator
	}
	return ok
}

func (o *outcome) failed() bool {
	return len(o.errors) > 0
}

func (o *outcome) errorText() string {
	return strings.Join(slices.Sorted(maps.Values(o.errors)), "")
}

// start configures a new provider, as Terraform does for each plan and each apply.
func (e *engine) start(ctx context.Context, out *outcome) tfprotov6.ProviderServer {
	e.server = server.New(provider.New("test", provider.Settings{Transport: e.transport}), false)
	resp, err := e.server.ConfigureProvider(ctx, &tfprotov6.ConfigureProviderRequest{Config: e.settings.encode(schemas().Provider)})
	out.note("provider", resp.Diagnostics, err)
	return e.server
}

func (e *engine) inParallel(tasks []func()) {
	var group errgroup.Group
	group.SetLimit(e.parallelism)
	for _, task := range tasks {
		group.Go(func() error { task(); return nil })
		time.Sleep(e.stagger)
	}
	_ = group.Wait()
}

func (c change) String() string {
	return fmt.Sprintf("{%s: %s (%s) to %s, create %t, update %t, destroy %t, forced %t}",
		c.name, c.prior.address(), c.prior.get("status"), c.config.address(), c.create, c.update, c.destroy, c.forced)
}
