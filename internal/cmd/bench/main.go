// Command bench times the onboarding example with the real CLI, against the
// sandbox. Run it from the repository's root.
package main

import (
	"context"
	"flag"
	"fmt"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
)

var (
	sizes    = flag.String("people", "100,1000", "clinic sizes, separated by commas")
	runs     = flag.Int("runs", 5, "plans to take the median of")
	baseline = flag.String("baseline", "", "`path` of another provider with an avara_invitation, to time on the same example without roster and the newer arguments")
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
	files, err := onboardingFiles(people)
	if err != nil {
		return err
	}
	c, err := newClinic(ctx, ours, files, latency)
	if err != nil {
		return err
	}
	defer c.Close()
	if err := c.acceptAll(ctx, people); err != nil {
		return err
	}
	clinics := []*clinic{c}
	if other != nil {
		if files, err = withoutRoster(ctx, c, files); err != nil {
			return err
		}
		base, err := newClinic(ctx, other, files, latency)
		if err != nil {
			return err
		}
		defer base.Close()
		clinics = append(clinics, base)
	}

	// Alternate, so that other load on the machine slows both.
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
