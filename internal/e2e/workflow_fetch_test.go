package e2e

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

// hrSystem is the server from which the sample script fetches the export.
type hrSystem struct {
	reply atomic.Pointer[http.HandlerFunc]
}

// addFetch adds the sample script, and a server for it.
func (r *repository) addFetch() *hrSystem {
	hr := &hrSystem{}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		hr.reply.Load().ServeHTTP(w, req)
	}))
	r.t.Cleanup(server.Close)
	r.context["secrets.STAFF_URL"] = server.URL
	r.putScript("fetch-lists", r.read(examples+"schedule/fetch-lists"))
	return hr
}

func (hr *hrSystem) answer(reply http.HandlerFunc) {
	hr.reply.Store(&reply)
}

func (hr *hrSystem) serve(export string, age time.Duration) {
	hr.answer(func(w http.ResponseWriter, req *http.Request) {
		http.ServeContent(w, req, "staff.csv", time.Now().Add(-age), strings.NewReader(export))
	})
}

func TestAccWorkflowKeepsTheTimeOfAFetchedList(t *testing.T) {
	r := newRunningJob(t)
	hr := r.addFetch()
	r.configure(staffResource("viewer", `file = "lists/staff.csv"`, `max_age = "72h"`))
	r.commit(0)
	const export = plainHeader + amaraPlain + benPlain + chloePlain

	hr.serve(export, 30*24*time.Hour)
	r.expect(r.runs(red), "max_age")
	r.expectAccess(2, "amara.diallo ben.okafor")

	hr.serve(export, time.Hour)
	r.runs(green)
	r.expectAccess(3, "amara.diallo ben.okafor chloe.martin")
}

func TestAccWorkflowIsRedAfterAnyFailedFetch(t *testing.T) {
	r := newRunningJob(t)
	r.put("fetch-lists", "#!/bin/sh\n") // It is not executable, and the job reads none of its lists.
	r.commit(0)
	r.expect(r.runs(red, "Apply complete"), "Permission denied", "The lists could not be fetched")
}
