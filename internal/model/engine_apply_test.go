package model

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
)

// apply carries out a plan's changes, starting them in their order.
func (e *engine) apply(ctx context.Context, changes []change) *outcome {
	out := newOutcome()
	out.changes = changes
	server := e.start(ctx, out)
	var tasks []func()
	for _, c := range changes {
		tasks = append(tasks, func() {
			if ctx.Err() != nil {
				return // After Ctrl-C, Terraform starts nothing new.
			}
			e.mu.Lock()
			stored := e.state[c.name]
			e.mu.Unlock()
			e.applyChange(ctx, server, out, c, stored)
		})
	}
	e.inParallel(tasks)
	return out
}

func (e *engine) applyChange(ctx context.Context, server tfprotov6.ProviderServer, out *outcome, c change, stored instance) {
	// Only a destroy gets the private state that the plan gave it.
	prior := stored
	if c.destroy && c.prior.object != nil {
		prior = c.prior
	}
	step := func(prior instance, config object) (instance, bool) {
		return applyResource(ctx, server, out, c, prior, e.ignoring(config, prior))
	}
	result, ok := prior, true
	switch {
	case c.update:
		result, _ = step(prior, c.config)
	case c.create && c.destroy && e.createFirst:
		if result, ok = step(instance{}, c.config); result.object == nil {
			result = stored
		} else if !ok {
			e.store(e.deposed, c.name, stored)
		} else if _, ok := planResource(ctx, server, out, c.name, prior, nil); !ok { // Terraform plans a deposed object's destroy again.
			e.store(e.deposed, c.name, stored)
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

func applyResource(ctx context.Context, server tfprotov6.ProviderServer, out *outcome, c change, prior instance, config object) (instance, bool) {
	name := c.name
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
		mustKeep(name, c.planned, decodeResource(planned.PlannedState))
		if len(planned.RequiresReplace) > 0 {
			panic(name + " was planned as an update, and is now a replacement")
		}
	}
	resp, err := server.ApplyResourceChange(ctx, req)
	ok := out.note(name, resp.Diagnostics, err)
	result := instance{decodeResource(resp.NewState), resp.Private, resp.NewIdentity, prior.tainted || !ok && prior.object == nil}
	if ok {
		mustKeep(name, decodeResource(req.PlannedState), result.object)
	}
	for attribute, value := range result.object {
		if !value.IsFullyKnown() {
			panic(fmt.Sprintf("%s.%s is unknown after the apply", name, attribute))
		}
	}
	return result, ok
}

// mustKeep stands for Terraform's "inconsistent result" and "inconsistent final plan".
func mustKeep(name string, planned, later object) {
	for attribute, value := range planned {
		if got := later[attribute]; value.IsFullyKnown() && !value.Equal(got) {
			panic(fmt.Sprintf("inconsistent result: %s.%s was planned as %s and is %s", name, attribute, value, got))
		}
	}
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
