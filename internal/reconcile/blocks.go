package reconcile

import (
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
)

// block is a line of dismissed, or an override with blocked, as it applies to one person.
type block struct {
	Override
	isNeeded bool // without it, the lists could give access to them or to a namesake
}

// applyBlocks ends the standing of everyone whom a block names, and keeps those who may be them from getting anything.
func (m *matching) applyBlocks(claims []claim) {
	var blocks []*claim
	for i := range claims {
		if claims[i].Blocked {
			blocks = append(blocks, &claims[i])
		}
	}
	for _, c := range blocks {
		for _, account := range c.accounts {
			if account.belongsTo == nil {
				m.addPersonWithoutRow(account)
			}
			c.addPerson(account.belongsTo)
		}
		c.accounts = nil
		for _, p := range c.people {
			p.applyBlock(c.Override)
		}
	}
	m.markNamesakes(blocks, claims)
}

// applyBlock is a suspension, so that the lists decide again without the block. A leaver stays one.
func (p *person) applyBlock(o Override) {
	if p.isBlocked() {
		return
	}
	p.block = &block{Override: o, isNeeded: p.mayComeBack()}
	p.Reason = o.describeBlock()
	if p.Standing != roster.Left {
		p.Standing = roster.Suspended
	}
}

// mayComeBack reports whether any row could give someone access, today or later.
func (p *person) mayComeBack() bool {
	mayBeAHeldRows := slices.ContainsFunc(p.accounts, func(c *candidate) bool { return c.inDoubt })
	return mayBeAHeldRows || slices.ContainsFunc(p.all(), func(row *Row) bool { return row.Standing != roster.Left })
}

func (p *person) isBlocked() bool {
	return p.block != nil
}

func (o Override) describeBlock() string {
	text := "blocked in overrides"
	if o.isDismissal {
		text = "dismissed"
	}
	return text + o.reasonInBrackets()
}

func (o Override) reasonInBrackets() string {
	if o.Reason == "" {
		return ""
	}
	return " (" + o.Reason + ")"
}

// markNamesakes finds the people and the accounts that may be a blocked person's, at another email address.
func (m *matching) markNamesakes(blocks []*claim, all []claim) {
	if len(blocks) == 0 {
		return
	}
	byName := map[string][]blockedIdentity{}
	for _, c := range where(blocks, func(c *claim) bool { return !c.fitsNobody() }) {
		blocked := blockedIdentity{c.identity(), c.people[0]}
		for _, name := range blocked.names {
			byName[name] = append(byName[name], blocked)
		}
	}
	for _, p := range where(m.people, func(p *person) bool { return !p.isBlocked() }) {
		p.namesakeOf = blockedNamesake(p.knownBy, byName)
		if p.namesakeOf != nil && p.mayComeBack() {
			p.namesakeOf.block.isNeeded = true
		}
	}
	for _, account := range where(m.accounts, func(c *candidate) bool { return c.belongsTo == nil }) {
		account.namesakeOf = blockedNamesake(account.knownBy, byName)
	}
	clearNamesakes(all)
}

// clearNamesakes takes a key of their own as the user's word that they are someone else.
func clearNamesakes(claims []claim) {
	for _, c := range where(claims, func(c claim) bool { return !c.hasEnded }) {
		for _, p := range c.people {
			p.clearOfNamesake()
		}
		for _, account := range c.accounts {
			account.clearOfNamesake()
		}
	}
}

// namesake says whether someone may be a blocked person.
type namesake struct {
	namesakeOf  *person // nil if they are not
	clearedFrom *person // whom they would be taken for, without a key of their own
}

func (n *namesake) clearOfNamesake() {
	if n.namesakeOf != nil {
		*n = namesake{clearedFrom: n.namesakeOf}
	}
}

type blockedIdentity struct {
	identity
	person *person
}

// blockedNamesake returns a blocked person whom someone cannot be told from, or nil.
func blockedNamesake(someone identity, byName map[string][]blockedIdentity) *person {
	for _, name := range someone.names {
		for _, blocked := range byName[name] {
			if !idsTellApart(someone, blocked.identity) {
				return blocked.person
			}
		}
	}
	return nil
}

// idsTellApart reports whether one list has two people under different IDs.
func idsTellApart(a, b identity) bool {
	sharesList := slices.ContainsFunc(a.ids, func(id string) bool {
		list, _, _ := strings.Cut(id, separator)
		return slices.ContainsFunc(b.ids, func(other string) bool { return strings.HasPrefix(other, list+separator) })
	})
	return sharesList && !overlap(a.ids, b.ids)
}
