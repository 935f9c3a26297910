// Package model tests the provider over the plugin protocol, in memory and on a
// fake clock. An engine plays Terraform's part. Scenarios drive it by hand, and
// TestPromises drives it at random.
package model

import (
	"runtime/debug"
	"testing"
)

const ada = "ada@clinic.example"

func TestMain(m *testing.M) {
	// The framework makes much garbage, and the heap here is small.
	debug.SetGCPercent(1600)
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
