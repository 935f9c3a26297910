package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

var planCommand = []string{"plan", "-detailed-exitcode"}

type clinic struct {
	*harness.Workspace
	job    string
	create sample
	plans  []sample
}

type sample struct {
	took     time.Duration
	requests int
}

func newClinic(ctx context.Context, h *harness.Harness, files map[string]string, latency time.Duration) (*clinic, error) {
	w, err := h.NewWorkspace(sandbox.Config{Latency: latency})
	if err != nil {
		return nil, err
	}
	c := &clinic{Workspace: w}
	for name, content := range files {
		err = errors.Join(err, w.Write(name, content))
	}
	if err == nil {
		_, err = w.Run(ctx, "init")
	}
	return c, err
}

func (c *clinic) inviteAll(ctx context.Context, people int) (err error) {
	c.Env = append(c.Env, fmt.Sprint("AVARA_MAX_ADDITIONS=", people))
	c.create, err = c.timed(ctx, "apply", "-auto-approve")
	return err
}

func (c *clinic) acceptAll(ctx context.Context, people int) error {
	for i := range people {
		if err := c.Sandbox.Trigger(sandbox.Viewer, address(i), sandbox.Accept); err != nil {
			return err
		}
	}
	_, err := c.Run(ctx, "apply", "-refresh-only", "-auto-approve")
	return err
}

// dismissOne times the apply of a saved plan that dismisses one user.
func (c *clinic) dismissOne(ctx context.Context) (sample, error) {
	err := c.Write("dismissed.tf", fmt.Sprintf("provider \"avara\" {\ndismissed = { %q = \"Dismissed\" }\n}\n", address(1)))
	if err != nil {
		return sample{}, err
	}
	_, err = c.Run(ctx, "plan", "-out=saved")
	if err != nil {
		return sample{}, err
	}
	apply, err := c.timed(ctx, "apply", "saved")
	if err == nil && c.Sandbox.Person(sandbox.Viewer, address(1)).HasAccess() {
		err = errors.New("the dismissal has not ended their access")
	}
	return apply, err
}

func (c *clinic) timed(ctx context.Context, args ...string) (sample, error) {
	c.Sandbox.TakeRequests()
	start := time.Now()
	_, err := c.Run(ctx, args...)
	return sample{time.Since(start), len(c.Sandbox.TakeRequests())}, err
}

func (c *clinic) medianPlan() sample {
	slices.SortFunc(c.plans, func(a, b sample) int { return int(a.took - b.took) })
	return c.plans[len(c.plans)/2]
}
