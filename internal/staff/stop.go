package staff

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

// Stop says why a run gives and edits nothing. Such a run still ends the access that is beyond doubt.
type Stop struct {
	product  profile.Product
	lists    ListErrors
	excesses []reconcile.Excess
	code     string // approves the excesses

	endings []string // the sentences of the changes that it still makes
	waiting []string // and of those whose access it would otherwise end
	isFatal bool     // it is a first apply, so its plan fails
}

// stopIfNeeded checks the plan against the limits. If it exceeds one, or a list is in trouble, only its safe endings are left.
func (p *Plan) stopIfNeeded(limits Limits, files files) {
	trouble := p.lists.inTrouble
	checked := p.Plan
	if len(trouble) > 0 {
		checked = p.AsStopped(func(c reconcile.Change) bool { return !dependsOn(trouble, c) })
	}
	allowed := p.allowedChanges(files)
	allowance := reconcile.Allowance{
		Removals:     limits.Removals,
		Additions:    limits.Additions,
		IsForOneRun:  limits.IsForOneRun,
		IsFirstApply: p.IsFirstApply(),
		Allowed:      allowed,
	}
	excesses, code := checked.CheckLimits(allowance, p.scope())
	if slices.Contains(limits.Approved, code) {
		excesses = nil
	}
	if len(trouble)+len(excesses) == 0 {
		return
	}

	trustsLeavers := !slices.ContainsFunc(excesses, func(e reconcile.Excess) bool { return e.DoubtsEndings })
	isSafe := func(c reconcile.Change) bool {
		isSureLeaver := trustsLeavers && c.IsForLeaver() && !dependsOn(trouble, c)
		return c.IsForBlock() || isSureLeaver
	}
	p.Stop = &Stop{product: p.config.Policy.Product, lists: trouble, excesses: excesses, code: code, isFatal: p.IsFirstApply()}
	p.Stop.waiting = p.waitingToLoseAccess(isSafe)
	p.Plan = p.AsStopped(isSafe)
	p.Stop.endings = sentencesOf(p.Changes)

	// The memory learns nothing from the lists. It does keep what the arguments have caused, as the next run sees no change in those.
	p.memory = p.last.Memory
	p.memory.Allowed = slices.Sorted(maps.Keys(allowed))
}

// dependsOn reports whether a list that is in trouble could have kept a change from being planned.
func dependsOn(trouble ListErrors, c reconcile.Change) bool {
	if len(trouble) == 0 {
		return false
	}
	if c.IsForMissingRow() && trouble.has(c.Person.List) {
		return true
	}
	return slices.ContainsFunc(c.AllAccounts(), func(a reconcile.Account) bool {
		isOnUnknownLists := a.Listed.State == reconcile.Current && len(a.CurrentOn) == 0 // as in the memory of version 2
		return isOnUnknownLists || slices.ContainsFunc(a.CurrentOn, trouble.has)
	})
}

func (p Plan) waitingToLoseAccess(isSafe func(reconcile.Change) bool) (sentences []string) {
	for _, c := range p.Changes {
		if c.Action != reconcile.Deactivate || !c.TakesAccess() || isSafe(c) {
			continue
		}
		// A list in trouble has no rows, so only the memory can say that one of its people is due to leave.
		isUnseen := c.IsForMissingRow() && dependsOn(p.lists.inTrouble, c)
		isPastLastDay := c.Person.EndDate != "" && c.Person.EndDate < p.config.Policy.Today
		switch {
		case !isUnseen:
			sentences = append(sentences, c.Sentence())
		case isPastLastDay:
			sentences = append(sentences, fmt.Sprintf("Deactivate %s: last day was %s", c.Person.Label(), c.Person.EndDate))
		case c.Account.Listed.State.IsAway():
			sentences = append(sentences, fmt.Sprintf("Deactivate %s: by the last usable list, they should have no access", c.Person.Label()))
		}
	}
	return slices.Compact(sentences)
}

// allowedChanges returns the fingerprints of the changes that count against no limit: those that
// an earlier run was allowed and did not get done, and the edits that a change of arguments causes.
func (p Plan) allowedChanges(files files) reconcile.Set {
	allowed := reconcile.Set{}
	for _, fingerprint := range p.memory.Allowed {
		allowed[fingerprint] = true
	}
	for _, fingerprint := range p.editsFromNewArguments(files) {
		allowed[fingerprint] = true
	}
	return allowed
}

// editsFromNewArguments returns the fingerprints of the edits that the last arguments would not make of today's lists.
func (p Plan) editsFromNewArguments(files files) []string {
	edits := p.EditFingerprints()
	if len(edits) == 0 || p.IsFirstApply() || len(p.lists.inTrouble) > 0 {
		return nil
	}
	old := p.last.Config.withPathsOf(p.config)
	old.Policy.Dismissed = p.config.Policy.Dismissed
	old.Policy.Today = p.config.Policy.Today
	if reflect.DeepEqual(old, p.config) {
		return nil
	}

	oldFiles := openFiles(old, Refresh{})
	maps.Copy(oldFiles, files)
	for i := range old.Lists {
		old.Lists[i].MaxAge = 0
	}
	lists := old.readLists(oldFiles, p.last.Memory, p.lists.readAt)
	for _, list := range p.config.Lists {
		if lists.inTrouble.has(list.name()) {
			return nil // The file has changed too, so nothing shows which edits are its own.
		}
	}

	anyway := reconcile.Set{}
	for _, fingerprint := range newPlan(old, p.last, p.last.Memory, lists).EditFingerprints() {
		anyway[fingerprint] = true
	}
	return slices.DeleteFunc(edits, func(fingerprint string) bool { return anyway[fingerprint] })
}

// Summary names the causes. It has no personal data.
func (s *Stop) Summary() string {
	var causes, limits []string
	for _, e := range s.lists {
		causes = append(causes, e.Summary())
	}
	for _, e := range s.excesses {
		limits = append(limits, e.Limit)
	}
	if len(limits) > 0 {
		causes = append(causes, "The plan exceeds "+strings.Join(slices.Compact(limits), " and "))
	}
	return strings.Join(causes, ". ") + " in " + s.product.Title()
}

// Error gives the causes, what the run still does, who waits, and how to go on.
func (s *Stop) Error() string {
	var paragraphs []string
	for _, e := range s.lists {
		cause := words.Sentence(e.Err.Error())
		if len(s.lists)+len(s.excesses) > 1 {
			cause = e.Summary() + ". " + cause
		}
		paragraphs = append(paragraphs, cause)
	}
	shown := reconcile.Set{}
	for _, e := range s.excesses {
		paragraphs = append(paragraphs, fmt.Sprintf("In %s, %s:", s.product.Title(), e.Summary()), bullets(e.Sentences), e.Cause)
		for _, sentence := range e.Sentences {
			shown[sentence] = true
		}
	}
	paragraphs = append(paragraphs, s.consequences(shown)...)
	if len(s.excesses) > 0 {
		paragraphs = append(paragraphs, "Check that the staff list is the right one, and complete. If it is, approve exactly these changes "+
			"with this in the environment, for both plan and apply. Separate several codes with commas.", "  "+EnvApprove+"="+s.code)
	}
	return strings.Join(paragraphs, "\n\n")
}

// consequences does not repeat the sentences that are shown already.
func (s *Stop) consequences(shown reconcile.Set) []string {
	if s.isFatal {
		return []string{"Nothing was changed in Avara."}
	}
	const stopped = "So this run is stopped: it invites, reactivates and edits nobody, and its apply fails."
	paragraphs := []string{stopped}
	if len(s.endings) > 0 {
		paragraphs = []string{stopped + " It makes only these changes:", bullets(s.endings)}
	}
	waiting := slices.DeleteFunc(slices.Clone(s.waiting), func(sentence string) bool { return shown[sentence] })
	if len(waiting) > 0 {
		paragraphs = append(paragraphs, "These people wait to lose access:", bullets(waiting))
	}
	if len(s.waiting)+len(s.lists) > 0 {
		paragraphs = append(paragraphs, "To end someone's access now, add them to dismissed in the provider block.")
	}
	return paragraphs
}

func bullets(sentences []string) string {
	return words.Bullets(words.Abridge(sentences, mostReported))
}
