// Command bench times avara_staff and the for_each job with the real CLI, against the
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
	sizes    = flag.String("people", "100,1000,10000", "clinic sizes, separated by commas")
	runs     = flag.Int("runs", 5, "plans to take the median of")
	baseline = flag.String("baseline", "", "`path` of another provider with an avara_invitation, to time on the for_each job without roster and the newer arguments")
)

const (
	row = "%-11v %7v %8v %9v %8v %7v %9v %8v %6v %9v %9v %10v %10v\n"
	// Above this, Terraform's own work on a for_each takes far too long.
	mostForEach = 3000
)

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

	fmt.Printf("%s/%s, %d cores. Everyone is invited, accepts, and is then planned; median of %d plans.\n", runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), *runs)
	fmt.Printf(row, "", "", "", "create", "create", "create", "plan", "plan", "plan", "provider", "provider", "dismissal", "dismissal")
	fmt.Printf(row, "job", "people", "latency", "requests", "time", "ratio", "requests", "time", "ratio", "CPU", "RSS", "requests", "time")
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
	jobs := []string{"avara_staff"}
	if people > mostForEach {
		jobs = append(jobs, "overrides")
	}
	if people <= mostForEach {
		jobs = append(jobs, "for_each")
	}
	if people <= mostForEach && other != nil {
		jobs = append(jobs, "baseline")
	}
	var clinics []*clinic
	for _, job := range jobs {
		c, err := setUp(ctx, job, ours, other, people, latency)
		if err != nil {
			return err
		}
		defer c.Close()
		clinics = append(clinics, c)
	}

	// Alternate, so that other load on the machine slows all.
	for range *runs {
		for _, c := range clinics {
			plan, err := c.timed(ctx, planCommand...)
			if err != nil {
				return err
			}
			c.plans = append(c.plans, plan)
		}
	}
	for _, c := range clinics {
		err := printRow(ctx, c, clinics[len(clinics)-1], ours, people, latency)
		if err != nil {
			return err
		}
	}
	return nil
}

// printRow takes the measurements that are made only once. base counts only if it is the baseline.
func printRow(ctx context.Context, c, base *clinic, ours *harness.Harness, people int, latency time.Duration) error {
	plan := c.medianPlan()
	cells := struct{ createRatio, planRatio, cpu, memory, dismissalRequests, dismissalTime string }{"-", "-", "-", "-", "-", "-"}
	if base.job == "baseline" {
		cells.createRatio = ratio(c.create, base.create)
		cells.planRatio = ratio(plan, base.medianPlan())
	}
	if c.job != "baseline" {
		cpu, memory, err := providerCost(ctx, ours.Provider, c.Workspace)
		if err != nil {
			return err
		}
		cells.cpu = seconds(cpu)
		cells.memory = memory
	}
	if c.job == "avara_staff" {
		apply, err := c.dismissOne(ctx)
		if err != nil {
			return err
		}
		cells.dismissalRequests = strconv.Itoa(apply.requests)
		cells.dismissalTime = seconds(apply.took)
	}
	fmt.Printf(row, c.job, people, latency, c.create.requests, seconds(c.create.took), cells.createRatio,
		plan.requests, seconds(plan.took), cells.planRatio, cells.cpu, cells.memory, cells.dismissalRequests, cells.dismissalTime)
	return nil
}

// setUp returns a clinic in which everyone has been invited by a job.
func setUp(ctx context.Context, job string, ours, other *harness.Harness, people int, latency time.Duration) (c *clinic, err error) {
	var files map[string]string
	h := ours
	switch job {
	case "avara_staff":
		files, err = jobFiles(staffJob, people)
	case "overrides":
		files, err = overridesFiles(people)
	case "for_each":
		files, err = jobFiles(forEachJob, people)
	default:
		h = other
		files, err = baselineFiles(ctx, ours, people)
	}
	if err == nil {
		c, err = newClinic(ctx, h, files, latency)
	}
	if err == nil {
		c.job, err = job, c.inviteAll(ctx, people)
	}
	if err == nil && h == ours {
		err = c.acceptAll(ctx, people)
	}
	return c, err
}

func ratio(a, b sample) string {
	return fmt.Sprintf("%.2f", a.took.Seconds()/b.took.Seconds())
}

func seconds(d time.Duration) string {
	return fmt.Sprintf("%.2fs", d.Seconds())
}
