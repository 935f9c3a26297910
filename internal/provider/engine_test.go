package provider

import (
	"context"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
	"golang.org/x/sync/errgroup"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// engine plays Terraform's part of the plugin protocol, in memory. It runs on a
// fake clock and hundreds of times faster than the CLI, which the acceptance tests use.
type engine struct {
	t           tester
	transport   http.RoundTripper
	settings    object // the provider block
	parallelism int
	createFirst bool // create_before_destroy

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
}

// outcome holds the diagnostics of a plan or an apply, by resource name.
type outcome struct {
	mu               sync.Mutex
	errors, warnings map[string]string
	changes          []change
}

const resourceType = "avara_invitation"

func newEngine(t tester, transport http.RoundTripper) *engine {
	return &engine{
		t: t, transport: transport, parallelism: 10,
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
		into[name] += d.Summary + ": " + d.Detail + "\n"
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
	server := newServer(&avaraProvider{
		version: "test", listDelay: directory.ListDelay,
		newClient: func(config client.Config) (*client.Client, error) {
			config.Transport = e.transport
			return client.New(config)
		},
	}, false)
	e.server = server
	resp, err := server.ConfigureProvider(ctx, &tfprotov6.ConfigureProviderRequest{Config: e.settings.encode(schemas().Provider)})
	out.note("provider", resp.Diagnostics, err)
	return server
}

func (e *engine) inParallel(tasks []func()) {
	var group errgroup.Group
	group.SetLimit(e.parallelism)
	for _, task := range tasks {
		group.Go(func() error { task(); return nil })
	}
	_ = group.Wait()
}

// plan refreshes and plans. As in Terraform, a failed plan leaves the state alone.
func (e *engine) plan(ctx context.Context, configs map[string]object, replace ...string) *outcome {
	out := newOutcome()
	server := e.start(ctx, out)
	if out.failed() {
		return out
	}
	names := maps.Clone(configs)
	if names == nil {
		names = map[string]object{}
	}
	for name := range e.state {
		names[name] = configs[name]
	}
	refreshed := map[string]instance{}
	var tasks []func()
	for _, name := range slices.Sorted(maps.Keys(names)) {
		tasks = append(tasks, func() {
			prior, ok := refresh(ctx, server, out, name, e.state[name])
			if !ok {
				return
			}
			c := planChange(ctx, server, out, name, prior, configs[name], slices.Contains(replace, name))
			out.mu.Lock()
			defer out.mu.Unlock()
			if prior.object != nil {
				refreshed[name] = prior
			}
			if c.create || c.update || c.destroy {
				out.changes = append(out.changes, c)
			}
		})
	}
	e.inParallel(tasks)
	slices.SortFunc(out.changes, func(a, b change) int { return strings.Compare(a.name, b.name) })
	if !out.failed() {
		e.state = refreshed
	}
	return out
}

func refresh(ctx context.Context, server tfprotov6.ProviderServer, out *outcome, name string, prior instance) (instance, bool) {
	if prior.object == nil {
		return prior, true
	}
	resp, err := server.ReadResource(ctx, &tfprotov6.ReadResourceRequest{
		TypeName: resourceType, CurrentState: prior.encodeResource(), Private: prior.private, CurrentIdentity: prior.identity,
	})
	if !out.note(name, resp.Diagnostics, err) {
		return prior, false
	}
	return instance{decodeResource(resp.NewState), resp.Private, resp.NewIdentity, prior.tainted}, true
}

func planChange(ctx context.Context, server tfprotov6.ProviderServer, out *outcome, name string, prior instance, config object, force bool) change {
	c := change{name: name, config: config}
	if prior.tainted && config != nil {
		c.destroy, prior = true, instance{}
	}
	if prior.object == nil && config == nil {
		return c
	}
	resp, ok := planResource(ctx, server, out, name, prior, config)
	switch {
	case !ok:
	case config == nil:
		c.destroy = true
	case prior.object == nil:
		c.create = true
	case force || len(resp.RequiresReplace) > 0:
		c.create, c.destroy = true, true
		planResource(ctx, server, out, name, instance{private: resp.PlannedPrivate}, config)
	default:
		c.update = !maps.EqualFunc(prior.object, decodeResource(resp.PlannedState), tftypes.Value.Equal)
	}
	return c
}

func planResource(ctx context.Context, server tfprotov6.ProviderServer, out *outcome, name string, prior instance, config object) (*tfprotov6.PlanResourceChangeResponse, bool) {
	proposed := maps.Clone(config)
	for _, attribute := range schemas().ResourceSchemas[resourceType].Block.Attributes {
		if _, set := config[attribute.Name]; attribute.Computed && !set && config != nil && prior.object != nil {
			proposed[attribute.Name] = prior.object[attribute.Name]
		}
	}
	resp, err := server.PlanResourceChange(ctx, &tfprotov6.PlanResourceChangeRequest{
		TypeName: resourceType, PriorState: prior.encodeResource(), ProposedNewState: proposed.encodeResource(),
		Config: config.encodeResource(), PriorPrivate: prior.private, PriorIdentity: prior.identity,
	})
	return resp, out.note(name, resp.Diagnostics, err)
}

// apply carries out a plan's changes, starting them in their order.
func (e *engine) apply(ctx context.Context, changes []change) *outcome {
	out := newOutcome()
	out.changes = changes
	server := e.start(ctx, out)
	var tasks []func()
	for _, c := range changes {
		tasks = append(tasks, func() {
			e.mu.Lock()
			prior := e.state[c.name]
			e.mu.Unlock()
			e.applyChange(ctx, server, out, c, prior)
		})
	}
	e.inParallel(tasks)
	return out
}

func (e *engine) applyChange(ctx context.Context, server tfprotov6.ProviderServer, out *outcome, c change, prior instance) {
	step := func(prior instance, config object) (instance, bool) {
		return applyResource(ctx, server, out, c.name, prior, config)
	}
	result, ok := prior, true
	switch {
	case c.update:
		result, _ = step(prior, c.config)
	case c.create && c.destroy && e.createFirst:
		if result, ok = step(instance{}, c.config); result.object == nil {
			result = prior
		} else if !ok {
			e.store(e.deposed, c.name, prior)
		} else if left, ok := step(prior, nil); !ok {
			e.store(e.deposed, c.name, left)
		}
	default:
		if c.destroy {
			result, ok = step(prior, nil)
		}
		if c.create && ok {
			result, _ = step(instance{}, c.config)
		}
	}
	e.store(e.state, c.name, result)
}

func (e *engine) store(into map[string]instance, name string, value instance) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if into[name] = value; value.object == nil {
		delete(into, name)
	}
}

func applyResource(ctx context.Context, server tfprotov6.ProviderServer, out *outcome, name string, prior instance, config object) (instance, bool) {
	req := &tfprotov6.ApplyResourceChangeRequest{
		TypeName: resourceType, PriorState: prior.encodeResource(), Config: config.encodeResource(),
		PlannedState: config.encodeResource(), PlannedPrivate: prior.private, PlannedIdentity: prior.identity,
	}
	// Terraform plans again just before it creates or updates.
	if config != nil {
		planned, ok := planResource(ctx, server, out, name, prior, config)
		if !ok {
			return prior, false
		}
		req.PlannedState, req.PlannedPrivate = planned.PlannedState, planned.PlannedPrivate
	}
	resp, err := server.ApplyResourceChange(ctx, req)
	ok := out.note(name, resp.Diagnostics, err)
	result := instance{decodeResource(resp.NewState), resp.Private, resp.NewIdentity, prior.tainted || !ok && prior.object == nil}
	for attribute, planned := range decodeResource(req.PlannedState) {
		if got := result.object[attribute]; ok && (!got.IsFullyKnown() || planned.IsKnown() && !planned.Equal(got)) {
			panic(fmt.Sprintf("inconsistent result: %s.%s was planned as %s and is %s", name, attribute, planned, got))
		}
	}
	return result, ok
}

// importAll imports the IDs under their names, and refreshes them, in one run.
func (e *engine) importAll(ctx context.Context, requests map[string]*tfprotov6.ImportResourceStateRequest) *outcome {
	out := newOutcome()
	server := e.start(ctx, out)
	var tasks []func()
	for name, req := range requests {
		tasks = append(tasks, func() {
			req.TypeName = resourceType
			resp, err := server.ImportResourceState(ctx, req)
			if !out.note(name, resp.Diagnostics, err) {
				return
			}
			imported := resp.ImportedResources[0]
			result, _ := refresh(ctx, server, out, name, instance{object: decodeResource(imported.State), private: imported.Private, identity: imported.Identity})
			e.store(e.state, name, result)
		})
	}
	e.inParallel(tasks)
	return out
}
