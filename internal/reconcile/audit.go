package reconcile

import (
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

// audit is the last step, and keeps a green run true. It compares each row and each account with
// what the changes leave behind, and knows nothing of why they were made. Whoever differs, and is
// not named yet, goes into the attention, or else into the exceptions that it returns.
func audit(m matching, changes []Change, a *attention) (exceptions []string) {
	accountIsOpen, personIsIn := accessAfter(m, changes)
	except := func(who, why string) {
		exceptions = append(exceptions, words.Printable(who+" "+why+"."))
	}

	for _, p := range m.people {
		switch {
		case p.Override.Blocked && p.Override.Reason != "":
			except(p.label(), "is blocked in overrides ("+p.Override.Reason+")")
		case p.Override.Blocked:
			except(p.label(), "is blocked in overrides")
		case !p.isCurrent() || personIsIn[p] || a.named[p]:
		case p.isExempt:
			except(p.label(), "is current, but exempt, so the job gives them no access")
		case p.lastStatus() == directory.Rejected:
			except(p.label(), "is current, but declined their invitation")
		case p.lastStatus() == directory.Expired:
			except(p.label(), "is current, but all their invitations expired")
		default:
			a.attend(lockOuts, p.label()+" is current on the list, but has no access. Invite them in Avara's dashboard.", p)
		}
	}

	var unexplained []*candidate
	for _, c := range m.accounts {
		isBlockedAddress := c.override.Blocked && c.override.accountAddress() == c.address()
		switch p := c.belongsTo; {
		case p != nil && p.isCurrent() && !isBlockedAddress:
		case c.HasUnconfirmedDeactivation():
			except(c.label(), "should have no access, but Avara has not confirmed their deactivation. Its dashboard shows whether they are active")
		case !accountIsOpen[c] || a.namedAccounts[c]:
		case isBlockedAddress || p != nil && p.Override.Blocked:
			a.attend(strangers, c.label()+" is blocked, but still has access. End it in Avara's dashboard, or take them out of exempt.", p)
		case c.isExempt:
			except(c.label(), "is exempt, and keeps their access although "+whyNotCurrent(p))
		case c.Profile.IsOwner():
			except(c.label(), "is Avara's owner, and keeps their access although "+whyNotCurrent(p))
		default:
			unexplained = append(unexplained, c)
		}
	}
	if len(unexplained) > 0 {
		a.reportStrangers(unexplained, m.people)
	}
	slices.Sort(exceptions)
	return slices.Compact(exceptions)
}

// accessAfter returns the accounts and the people that have access once the changes are made.
func accessAfter(m matching, changes []Change) (accounts map[*candidate]bool, people map[*person]bool) {
	accounts, people = map[*candidate]bool{}, map[*person]bool{}
	ended := Set{}
	for _, change := range changes {
		if change.Action.IsRemoval() {
			ended[change.Account.key()] = true
		} else if change.Action != Edit {
			people[change.person] = true
		}
	}
	for _, c := range m.accounts {
		if c.Status.HasAccess() && !ended[c.key()] {
			accounts[c], people[c.belongsTo] = true, true
		}
	}
	return accounts, people
}

func (p *person) lastStatus() directory.Status {
	if len(p.accounts) == 0 {
		return directory.Uninvited
	}
	return p.accounts[0].Status
}

func whyNotCurrent(p *person) string {
	if p == nil || !p.isInAFile() {
		return "they are not on the list"
	}
	return p.Reason
}
