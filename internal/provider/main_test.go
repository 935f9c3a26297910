package provider

import (
	"context"
	"log"
	"runtime/debug"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
)

func TestMain(m *testing.M) {
	h, err := harness.New(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	defer h.Close()
	if err := h.Isolate(); err != nil {
		log.Panic(err)
	}
	// The framework makes much garbage, and the heap here is small.
	debug.SetGCPercent(400)
	m.Run()
}

// tester is a *testing.T, a *testing.B or a *rapid.T.
type tester interface {
	Helper()
	Fatalf(format string, args ...any)
}

func check(t tester, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}
