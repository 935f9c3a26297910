package model

import (
	"context"
	"fmt"
	"runtime"
	"testing"
	"time"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// The life cycle package counts requests for whole clinics. These tests show that
// the provider adds none, and hands each run one shared clinic.

func (e *engine) importByEmail(configs map[string]object) {
	e.t.Helper()
	requests := map[string]*tfprotov6.ImportResourceStateRequest{}
	for name, config := range configs {
		requests[name] = &tfprotov6.ImportResourceStateRequest{ID: config.get("email")}
	}
	if out := e.importAll(context.Background(), requests); out.failed() {
		e.t.Fatalf("the import failed:\n%s", out.errorText())
	}
}

func (s *scenario) expectRequests(work string, most int) {
	s.t.Helper()
	if got := len(s.TakeRequests()); got > most {
		s.t.Fatalf("%s took %d requests, want at most %d", work, got, most)
	}
}

func TestRequestsOfAWorkspace(t *testing.T) {
	runScenario(t, sandbox.Config{Latency: 100 * time.Millisecond}, func(t *testing.T, s *scenario) {
		configs := populate(t, s.Sandbox, 40, nil, []sandbox.Event{sandbox.Accept})
		s.importByEmail(configs)
		s.expectRequests("the import", 2)
		s.mustPlanEmpty(configs)
		s.expectRequests("the plan", 8)

		for i := range 2 {
			name := staffAddress(i)
			s.apply(t.Context(), []change{{name: name, config: configs[name].text("suffix1", "MD"), update: true}})
			s.expectRequests("an edit", 2)
			s.apply(t.Context(), []change{{name: name, destroy: true}})
			s.expectRequests("a destroy", 4)
			if s.Person(sandbox.Viewer, name).Profile.Text("suffix1") != "MD" || s.Person(sandbox.Viewer, name).HasAccess() {
				t.Errorf("%s is %+v", name, s.Person(sandbox.Viewer, name))
			}
		}
	})
}

func liveHeap() float64 {
	runtime.GC()
	runtime.GC() // Pools empty over two cycles.
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

// BenchmarkPlan's time includes the sandbox's work and the engine's. MB-held is
// the heap that the provider alone holds at the end of a plan.
func BenchmarkPlan(b *testing.B) {
	for _, people := range []int{1000, 10_000} {
		b.Run(fmt.Sprint(people), func(b *testing.B) {
			clinic := sandbox.New(sandbox.Config{})
			e, configs := newEngine(b, clinic), populate(b, clinic, people, []sandbox.Event{sandbox.Accept})
			e.importByEmail(configs)
			clinic.TakeRequests()
			for b.Loop() {
				e.mustPlanEmpty(configs)
			}
			b.ReportMetric(float64(len(clinic.TakeRequests()))/float64(b.N), "requests/op")
			held := liveHeap()
			e.server = nil
			b.ReportMetric((held-liveHeap())/1e6, "MB-held")
			runtime.KeepAlive(e)
			runtime.KeepAlive(configs)
		})
	}
}
