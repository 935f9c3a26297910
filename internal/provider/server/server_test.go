package server

import "testing"

func TestLoggingEnabled(t *testing.T) {
	for _, tc := range []struct {
		global, provider string
		want             bool
	}{
		{"", "", false},
		{"off", "", false},
		{"OFF", "", false},
		{"", "Off", false},
		{"trace", "off", false},
		{"debug", "", true},
		{"json", "", true},
		{"1", "", true}, // Terraform reads an unknown level as trace.
		{"", "debug", true},
		{"off", "debug", true},
	} {
		t.Setenv("TF_LOG", tc.global)
		t.Setenv("TF_LOG_PROVIDER", tc.provider)
		if got := loggingEnabled(); got != tc.want {
			t.Errorf("TF_LOG=%q TF_LOG_PROVIDER=%q: got %t", tc.global, tc.provider, got)
		}
	}
}
