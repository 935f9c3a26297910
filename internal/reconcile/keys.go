package reconcile

import (
	"slices"
)

// Key is the email address by which an entry of overrides or dismissed names a person.
// Their accounts remember it, so it stays theirs if that email address passes on.
// Its JSON is part of the state format.
type Key struct {
	Address     string `json:"address"`
	InDismissed bool   `json:"dismissed,omitempty"`
	// IsProven means that Avara or an override has shown the email address to be theirs, or that they had no account to say otherwise.
	IsProven bool `json:"proven,omitempty"`
}

func (k Key) names(o Override) bool {
	return k.Address == o.Key && k.InDismissed == o.isDismissal
}

// keyFor returns the key by which the account remembers an entry, if it does.
func (a *Account) keyFor(o Override) (Key, bool) {
	for _, key := range a.Keys {
		if key.names(o) {
			return key, true
		}
	}
	return Key{}, false
}

// rememberKeys gives each account the keys that are its person's. Someone who has no account gets a stand-in for that.
func (m *matching) rememberKeys(claims []claim) {
	for _, c := range claims {
		for _, p := range c.people {
			p.keys = append(p.keys, c.keyOf(p.accountsAndStandIn(), c.isSurelyFor(p)))
		}
		for _, account := range c.accounts {
			account.Keys = append(account.Keys, c.keyOf([]*candidate{account}, true))
		}
	}
	for _, p := range where(m.people, func(p *person) bool { return len(p.keys) > 0 }) {
		for _, account := range p.accounts {
			account.Keys = p.keys
		}
		if len(p.accounts) > 0 {
			continue
		}
		if p.standIn == nil {
			p.standIn = &candidate{belongsTo: p}
			m.standIns = append(m.standIns, p.standIn)
		}
		p.standIn.Account = StandIn(p.listed())
		p.standIn.Keys = p.keys
	}
}

func (p *person) accountsAndStandIn() []*candidate {
	if p.standIn == nil {
		return p.accounts
	}
	return append(slices.Clone(p.accounts), p.standIn)
}

// isSurelyFor reports whether today's row is proof enough that the entry is a person's.
func (c *claim) isSurelyFor(p *person) bool {
	hasKey := slices.Contains(p.rowAddresses(), c.Key) && !p.mayHaveSlipped()
	return hasKey || len(p.accounts) == 0
}

// keyOf returns the entry's key as the person with these accounts remembers it.
func (c *claim) keyOf(accounts []*candidate, isSure bool) Key {
	key := Key{Address: c.Key, InDismissed: c.isDismissal}
	var isRemembered, isTheirsInAvara bool
	for _, account := range accounts {
		last, found := account.stored.keyFor(c.Override)
		isAtKey := account.HasAddress(c.accountAddress())
		isRemembered = isRemembered || found
		isTheirsInAvara = isTheirsInAvara || isAtKey
		key.IsProven = key.IsProven || last.IsProven || (isAtKey && account.Status.Joined())
	}
	// Once a key has slipped to someone, their invitation follows their row. So only the first sight proves anything else.
	if !isRemembered {
		key.IsProven = isTheirsInAvara || isSure
	}
	return key
}

// isInDoubtFor reports whether only an earlier row ties the entry to a person.
func (c *claim) isInDoubtFor(p *person) bool {
	isUnproven := slices.ContainsFunc(p.keys, func(key Key) bool { return key.names(c.Override) && !key.IsProven })
	return isUnproven && slices.ContainsFunc(p.accounts, func(account *candidate) bool { return account.hasMovedFromKey(c.Override) })
}
