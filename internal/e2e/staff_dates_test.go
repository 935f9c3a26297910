package e2e

import (
	"strings"
	"testing"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

func TestAccStaff_datesCountWithoutArguments(t *testing.T) {
	w := newConfigured(t, sandbox.Readings{}, `resource "avara_staff" "viewer" { file = "staff.csv" }`)
	inDays := func(days int) string { return time.Now().AddDate(0, 0, days).Format(time.DateOnly) }
	send := func(rows ...string) {
		const header = "Email,First name,Last name,Role,Status,Hire Date,Termination Date,Last Day of Work\n"
		w.check(w.Write("staff.csv", header+strings.Join(rows, "\n")+"\n"))
	}
	const anaStays = ana + ",Ana,Ruiz,Radiologist,Active,2019-03-15,,"
	const bosOldPeriod = bo + ",Bo,Lind,Scribe,Active,2020-01-15,2022-02-28,"
	const bosPeriod = bo + ",Bo,Lind,Surgeon,Active,2022-03-01,"
	hasLeft := "cy@clinic.example,Cy,Moss,Scribe,Active,2020-01-15," + inDays(-5) + ","
	hasNotStarted := "di@clinic.example,Di,Shah,Scribe,Active," + inDays(60) + ",,"

	send(anaStays, bosOldPeriod, bosPeriod+",", hasLeft, hasNotStarted)
	w.expect(w.does("invited ana", "invited bo"), "as Surgeon")
	w.expectGreen()

	send(anaStays, bosOldPeriod, bosPeriod+inDays(60)+","+inDays(-3), hasLeft, hasNotStarted)
	w.causes(autoApply)
	w.expectRed(`The date under "Last Day of Work" has passed`)

	send(anaStays, bosOldPeriod, bosPeriod+inDays(-3)+","+inDays(-3), hasLeft, hasNotStarted)
	w.expect(w.does("closed bo"), "last day was "+inDays(-3))
	w.expectGreen()
}
