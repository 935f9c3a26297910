package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
)

var (
	reattachLine = regexp.MustCompile(`TF_REATTACH_PROVIDERS=.?(\{.*\})`)
	peakMemory   = regexp.MustCompile(`VmHWM:\s*(\d+) kB`)
)

// providerCost runs a plan against a provider in -debug mode, whose process can be measured apart from Terraform's.
func providerCost(ctx context.Context, binary string, w *harness.Workspace) (cpu time.Duration, memory string, err error) {
	provider := exec.CommandContext(ctx, binary, "-debug")
	provider.Dir, provider.Env = w.Dir, w.Env
	stdout, err := provider.StdoutPipe()
	if err != nil {
		return 0, "", err
	}
	if err := provider.Start(); err != nil {
		return 0, "", err
	}

	err = errors.New("the provider did not say how to attach")
	for lines := bufio.NewScanner(stdout); lines.Scan(); {
		if match := reattachLine.FindStringSubmatch(lines.Text()); match != nil {
			plan := w.Command(ctx, planCommand...)
			plan.Env = append(plan.Env, "TF_REATTACH_PROVIDERS="+match[1])
			err = plan.Run()
			break
		}
	}
	memory = peakRSS(provider.Process.Pid)
	if provider.Process.Signal(os.Interrupt) != nil {
		_ = provider.Process.Kill()
	}
	_ = provider.Wait()
	return provider.ProcessState.UserTime() + provider.ProcessState.SystemTime(), memory, err
}

// peakRSS works on Linux only.
func peakRSS(pid int) string {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	match := peakMemory.FindSubmatch(status)
	if match == nil {
		return "-"
	}
	kibibytes, _ := strconv.Atoi(string(match[1]))
	return fmt.Sprintf("%d MB", kibibytes*1024/1e6)
}
