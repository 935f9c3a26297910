package model

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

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
	order := slices.Sorted(maps.Keys(names))
	e.planOrder(order)
	for _, name := range order {
		tasks = append(tasks, func() {
			prior := e.state[name]
			if !e.skipRefresh {
				var ok bool
				if prior, ok = refresh(ctx, server, out, name, prior); !ok {
					return
				}
			}
			basis := prior
			if e.staleDestroys && configs[name] == nil && prior.object != nil {
				basis = e.state[name]
			}
			c := e.planChange(ctx, server, out, name, basis, configs[name], slices.Contains(replace, name))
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

func (e *engine) planChange(ctx context.Context, server tfprotov6.ProviderServer, out *outcome, name string, prior instance, config object, force bool) change {
	c := change{name: name, config: config, prior: prior}
	if prior.tainted && config != nil {
		c.destroy, c.forced, prior = true, true, instance{}
	}
	if prior.object == nil && config == nil {
		return c
	}
	resp, ok := planResource(ctx, server, out, name, prior, e.ignoring(config, prior))
	switch {
	case !ok:
		return c
	case config == nil:
		c.destroy, c.prior.private = true, resp.PlannedPrivate
	case prior.object == nil:
		c.create = true
	case force || len(resp.RequiresReplace) > 0:
		c.create, c.destroy, c.forced = true, true, force
		// Terraform drops the warnings of this second plan.
		second := newOutcome()
		if resp, ok = planResource(ctx, server, second, name, instance{private: resp.PlannedPrivate}, config); !ok {
			out.note(name, resp.Diagnostics, nil)
		}
		c.prior.private = resp.PlannedPrivate
	default:
		c.update = !maps.EqualFunc(prior.object, decodeResource(resp.PlannedState), tftypes.Value.Equal)
	}
	c.planned = decodeResource(resp.PlannedState)
	return c
}

// ignoring applies ignore_changes.
func (e *engine) ignoring(config object, prior instance) object {
	for _, name := range e.ignored {
		if config != nil && prior.object != nil {
			config = config.with(name, prior.object[name])
		}
	}
	return config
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
	ok := out.note(name, resp.Diagnostics, err)
	if ok && config != nil {
		mustBeValid(name, prior.object, config, decodeResource(resp.PlannedState))
	}
	return resp, ok
}

// mustBeValid stands for Terraform's "Provider produced invalid plan".
func mustBeValid(name string, prior, config, planned object) {
	for _, attribute := range schemas().ResourceSchemas[resourceType].Block.Attributes {
		value, before, configured := planned[attribute.Name], prior[attribute.Name], config[attribute.Name]
		valid := attribute.Computed || value.IsNull()
		if !configured.IsNull() {
			valid = value.Equal(configured) || !before.IsNull() && value.Equal(before)
		}
		if !valid {
			panic(fmt.Sprintf("invalid plan: %s.%s is planned as %s", name, attribute.Name, value))
		}
	}
}
