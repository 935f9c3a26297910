package provider

import (
	"context"
	"flag"
	"log"
	"os"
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
	// The framework and the CLI make much garbage, and their heaps here are small.
	debug.SetGCPercent(400)
	if err := os.Setenv("GOGC", "400"); err != nil {
		log.Panic(err)
	}
	m.Run()
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
