package e2e

import (
	"regexp"
	"slices"
)

// What a person does about a red run in a year of avara_staff, once the files are right.

// runApproved runs the right files. The operator approves what a limit has stopped, if the day gives cause for that.
func (y *staffYear) runApproved(killed chan struct{}) staffRun {
	run := y.run(y.today, killed)
	if run.code != "" && y.mayExceedALimit() {
		y.fail(y.judgeAnyRun(run), run)
		y.happened["approval"]++
		y.today.approval = run.code
		return y.run(y.today, killed)
	}
	return run
}

func (y *staffYear) mayExceedALimit() bool {
	returns := y.count(func(c *colleague) bool { return c.status == "Active" && (c.markedAsLeft || c.runsMissing > 1) })
	// Where deactivated users are listed, every past leaver looks like a removal once the state is lost.
	return returns > 1 || y.wasMisled || y.lostState && y.readings.DeactivatedListed
}

// advices are the sentences that a wrong export can leave in the report, and how to follow each. A pattern starts with a first name.
var advices = []struct {
	name    string
	pattern *regexp.Regexp
	follow  func(y *staffYear, c *colleague, match []string) (fits bool)
}{
	{"adoption", regexp.MustCompile(`^(\w+) .* may or may not be Avara's (\w+) .* add (\S+) to adopt`), (*staffYear).adoptOwnAccount},
	{"adoption", regexp.MustCompile(`^(\w+) .* is held: \S+ leads to an account in the name of (\w+) .* to adopt`), (*staffYear).adoptAfterRehire},
	{"another address", regexp.MustCompile(`^(\w+) .* stays at .* another email address`), (*staffYear).giveAnotherAddress},
	{"invitation by hand", regexp.MustCompile(`^(\w+) .* was invited at .* as an admin`), (*staffYear).inviteAdmin},
}

// adoptOwnAccount is for someone who lost their access on the day that they got a new name and email address.
func (y *staffYear) adoptOwnAccount(c *colleague, match []string) bool {
	fits := match[2] == c.firstName && y.hasWedding
	if fits {
		y.today.adopt = append(y.today.adopt, match[3])
	}
	return fits
}

// adoptAfterRehire is for someone who comes back under a new name, after the job has been given another ID for them.
func (y *staffYear) adoptAfterRehire(c *colleague, match []string) bool {
	fits := match[2] == c.firstName && (y.wasMisled || c.hadWrongID) && (c.markedAsLeft || c.runsMissing > 0)
	if fits {
		y.today.adopt = append(y.today.adopt, c.email)
	}
	return fits
}

// giveAnotherAddress is for a hire who was invited at a colleague's email address, and whose own is a former user's.
func (y *staffYear) giveAnotherAddress(c *colleague, _ []string) bool {
	fits := c.sharesOld
	if fits {
		c.mend()
		c.mend = nil
	}
	return fits
}

// inviteAdmin is for an admin who was invited at a colleague's email address, as a member.
func (y *staffYear) inviteAdmin(c *colleague, _ []string) bool {
	if c.isAdmin {
		y.inviteByHand(c)
	}
	return c.isAdmin
}

// followReport reports whether there was anything to do.
func (y *staffYear) followReport(run staffRun) (hasActed bool) {
	for _, sentence := range run.attention {
		for _, a := range advices {
			match := a.pattern.FindStringSubmatch(sentence)
			i := slices.IndexFunc(y.people, func(c *colleague) bool { return match != nil && c.firstName == match[1] })
			wasGivenWrongRow := i >= 0 && (y.wasWrong || y.people[i].hadWrongID)
			if wasGivenWrongRow && a.follow(y, y.people[i], match) {
				y.note(a.name, y.people[i])
				hasActed = true
			}
		}
	}
	if hasActed {
		y.today.staffExport = y.rightDay().staffExport
	}
	return hasActed
}
