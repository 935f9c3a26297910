package provider

import (
	"context"
	"flag"
	"log"
	"runtime/debug"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
)

func TestMain(m *testing.M) {
	if flag.Parse(); !testing.Short() {
		h, err := harness.New(context.Background())
		if err != nil {
			log.Fatal(err)
		}
		defer h.Close()
		if err := h.Isolate(); err != nil {
			log.Panic(err)
		}
	}
	// The framework makes much garbage, and the heap here is small.
	debug.SetGCPercent(400)
	m.Run()
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
