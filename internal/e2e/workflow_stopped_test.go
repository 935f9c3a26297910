package e2e

import (
	"io"
	"net/http"
	"strconv"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
)

const dismissingBen = harness.RequiredProviders + `provider "avara" {
  dismissed = { "` + ben + `" = "Dismissed" }
}`

func TestAccWorkflowDismissesAfterAFailedFetch(t *testing.T) {
	const withHire = plainHeader + amaraPlain + chloePlain
	for name, reply := range map[string]http.HandlerFunc{
		"an error": func(w http.ResponseWriter, _ *http.Request) {
			w.WriteHeader(http.StatusServiceUnavailable)
		},
		"a part that looks whole": func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Length", strconv.Itoa(len(withHire+benPlain)))
			_, _ = io.WriteString(w, withHire)
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRunningJob(t)
			r.addFetch().answer(reply)
			r.configure(staffResource("viewer", `file = "lists/staff.csv"`))
			r.put("provider.tf", dismissingBen)
			r.put("lists/staff.csv", withHire) // Nor may a committed copy stand in.
			r.commit(0, "lists/staff.csv")

			summary := r.runs(red, "SUMMARY This run failed")
			r.expect(summary, "curl: (", "The lists could not be fetched")
			r.expect(r.reportIn(summary), "Failed", "lists/staff.csv", "Ben Okafor")
			r.expectAccess(2, "amara.diallo")
		})
	}
}

func TestAccWorkflowReadsNoCopyOfAListThatWasNotFetched(t *testing.T) {
	r := newRunningJob(t)
	r.putScript("fetch-lists", "#!/bin/sh\n")
	r.configure(staffResource("viewer", `file = "lists/staff.csv"`))
	r.put("lists/staff.csv", plainHeader+amaraPlain+benPlain+chloePlain)
	r.commit(0, "lists/staff.csv")
	r.expect(r.reportIn(r.runs(red)), "Failed", "lists/staff.csv")
	r.expectAccess(2, "amara.diallo ben.okafor")
}

func TestAccWorkflowStopsForTheOldScript(t *testing.T) {
	r := newRunningJob(t)
	r.putScript("export-staff", "#!/bin/sh\n")
	r.put("provider.tf", dismissingBen)
	r.put("staff.csv", plainHeader+amaraPlain+benPlain+chloePlain)
	r.commit(0)
	r.expect(r.runs(red), "Replace it with fetch-lists")
	r.expectAccess(2, "amara.diallo")
}

func TestAccWorkflowSummarizesAStopAtALimit(t *testing.T) {
	r := newRunningJob(t)
	r.put("staff.csv", plainHeader+amaraPlain+chloePlain)
	r.commit(0)
	r.event.name = "workflow_dispatch"
	r.context["inputs.max_removals"] = "0"

	// The second run stops in the same way, and must say as much as the first.
	var report string
	for range 2 {
		report = r.reportIn(r.runs(red, "SUMMARY This run failed"))
		r.expect(report, "Failed", "the limit is 0", "Ben Okafor", "AVARA_APPROVE=")
		r.expectAccess(2, "amara.diallo ben.okafor")
	}

	r.context["inputs.approve"] = r.approvalCode(report)
	r.runs(green, "- Deactivate Ben Okafor")
	r.expectAccess(3, "amara.diallo chloe.martin")
}
