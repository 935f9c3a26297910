package roster

import (
	"fmt"
	"strings"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// daysOfNotice is how long before a hire's invitation is due their row's problem is reported.
const daysOfNotice = 14

// noticeHires adds a notice to each future hire whose row will be held when their invitation is due.
func (l *List) noticeHires(entries []Entry, leftOut []*period) {
	horizon := l.lastStartToInvite().AddDate(0, 0, daysOfNotice)
	hires := map[time.Time][]table.Row{} // by start date
	for _, p := range leftOut {
		if p.place == notStarted && !p.start.After(horizon) {
			hires[p.start] = append(hires[p.start], p.row)
		}
	}
	notices := map[int]string{} // by row number
	for start, rows := range hires {
		then := *l
		then.today = start
		foreseen := then.reread(rows)
		for _, row := range rows {
			if problem := foreseen[row.Number].Problem; problem != "" {
				where := fmt.Sprintf("row %d", row.Number)
				problem = strings.TrimPrefix(strings.TrimPrefix(problem, where+", "), where+": ")
				notices[row.Number] = fmt.Sprintf(heldHire, row.Number, formatDate(start), problem)
			}
		}
	}
	for i, entry := range entries {
		if notice, ok := notices[entry.Row]; ok {
			entries[i].Notices = append(entry.Notices, notice)
		}
	}
}

// describeNotices words the notices of all of a person's rows.
func (p *person) describeNotices() (notices []string) {
	for _, notice := range p.notices {
		notices = append(notices, p.list.describe(notice))
	}
	return notices
}
