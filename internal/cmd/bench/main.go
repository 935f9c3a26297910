// Command bench times the real CLI against the sandbox.
package main

import (
	"context"
	"flag"
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

var (
	sizes    = flag.String("people", "100,1000", "sizes of clinic, set apart by commas")
	runs     = flag.Int("runs", 5, "plans to take the median of")
	baseline = flag.String("baseline", "", "`path` of another provider with an avara_invitation, to time in turn with this one")
)

const row = "%7v %8v %9v %8v %9v %8v %13v %12v %9v %6v\n"

func main() {
	flag.Parse()
	harness.Main(run)
}

func run(ctx context.Context) error {
	if *runs < 1 {
		return fmt.Errorf("-runs is %d, and must be at least 1", *runs)
	}
	ours, err := harness.New(ctx)
	if err != nil {
		return err
	}
	defer ours.Close()
	if err := ours.BuildProvider(ctx); err != nil {
		return err
	}
	var other *harness.Harness
	if *baseline != "" {
		if other, err = harness.New(ctx); err != nil {
			return err
		}
		defer other.Close()
		if err := other.UseProvider(*baseline); err != nil {
			return err
		}
	}

	fmt.Printf("%s/%s, %d cores. Everyone is created, accepts, and is then planned; median of %d plans.\n", runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), *runs)
	fmt.Printf(row, "", "", "create", "create", "plan", "plan", "plan", "plan", "baseline", "")
	fmt.Printf(row, "people", "latency", "requests", "time", "requests", "time", "provider CPU", "provider RSS", "time", "ratio")
	for size := range strings.SplitSeq(*sizes, ",") {
		people, err := strconv.Atoi(size)
		if err != nil {
			return fmt.Errorf("-people: %w", err)
		}
		for _, latency := range []time.Duration{0, 100 * time.Millisecond} {
			if err := measure(ctx, ours, other, people, latency); err != nil {
				return err
			}
		}
	}
	return nil
}

func measure(ctx context.Context, ours, other *harness.Harness, people int, latency time.Duration) error {
	c, err := newClinic(ctx, ours, people, latency)
	if err != nil {
		return err
	}
	defer c.Close()
	if err := c.acceptAll(ctx, people); err != nil {
		return err
	}
	clinics := []*clinic{c}
	if other != nil {
		base, err := newClinic(ctx, other, people, latency)
		if err != nil {
			return err
		}
		defer base.Close()
		clinics = append(clinics, base)
	}

	// In turn, so that a busy spell on the machine slows both.
	for range *runs {
		for _, c := range clinics {
			plan, err := c.timed(ctx, planCommand...)
			if err != nil {
				return err
			}
			c.plans = append(c.plans, plan)
		}
	}
	cpu, memory, err := providerCost(ctx, ours.Provider, c.Workspace)
	if err != nil {
		return err
	}

	plan, baseTime, ratio := c.medianPlan(), "-", "-"
	if other != nil {
		base := clinics[1].medianPlan()
		baseTime, ratio = seconds(base.took), fmt.Sprintf("%.2f", plan.took.Seconds()/base.took.Seconds())
	}
	fmt.Printf(row, people, latency, c.create.requests, seconds(c.create.took), plan.requests, seconds(plan.took), seconds(cpu), memory, baseTime, ratio)
	return nil
}

func seconds(d time.Duration) string {
	return fmt.Sprintf("%.2fs", d.Seconds())
}

var planCommand = []string{"plan", "-detailed-exitcode"}

type clinic struct {
	*harness.Workspace
	create sample
	plans  []sample
}

type sample struct {
	took     time.Duration
	requests int
}

func address(i int) string {
	return fmt.Sprintf("p%05d@clinic.example", i)
}

func newClinic(ctx context.Context, h *harness.Harness, people int, latency time.Duration) (*clinic, error) {
	w, err := h.NewWorkspace(sandbox.Config{Latency: latency})
	if err != nil {
		return nil, err
	}
	var staff strings.Builder
	for i := range people {
		fmt.Fprintf(&staff, "    %q = \"Number %d\"\n", address(i), i)
	}
	c := &clinic{Workspace: w}
	err = w.Write("main.tf", harness.RequiredProviders+`
locals {
  staff = {
`+staff.String()+`  }
}

resource "avara_invitation" "staff" {
  for_each    = local.staff
  email       = each.key
  first_name  = "Sam"
  last_name   = each.value
  clinic_role = "Radiologist"
}
`)
	if err == nil {
		_, err = w.Run(ctx, "init")
	}
	if err == nil {
		c.create, err = c.timed(ctx, "apply", "-auto-approve")
	}
	return c, err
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
