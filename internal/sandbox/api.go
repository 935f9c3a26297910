package sandbox

import (
	"net/http"
	"slices"
	"time"
)

func (p *product) invite(in input) output {
	p.respell(in.body)
	email := in.body.Text("email")
	delete(in.body, "email")
	if !addressPattern.MatchString(email) {
		return failed(http.StatusBadRequest, "email is not valid")
	}
	if err := p.checkChange(nil, in.body); err != nil {
		return failed(http.StatusBadRequest, err.Error())
	}
	if p.taken(email) && !p.SecondInvitation {
		return failed(p.RefusalStatus, "this address has already been invited")
	}
	inv := p.addInvitation(email, "api", in.body)
	inv.listed = inv.created.Add(p.ListDelay)
	p.sandbox.emails = append(p.sandbox.emails, Email{To: email, Product: p.name})

	invited := *inv.user
	invited.profile = inv.profile
	return output{status: http.StatusCreated, body: p.renderUser(&invited)}
}

func (p *product) getInvitation(in input) output {
	inv := p.invitationByID[in.id]
	if inv == nil {
		return failed(http.StatusNotFound, "invitation not found")
	}
	return ok(p.renderInvitation(inv))
}

func (p *product) updateInvitation(in input) output {
	inv := p.invitationByID[in.id]
	switch {
	case inv == nil:
		return failed(http.StatusNotFound, "invitation not found")
	case !inv.pending():
		return failed(p.RefusalStatus, "only a pending invitation can be updated")
	}
	p.respell(in.body)
	if err := p.checkChange(inv.profile, in.body); err != nil {
		return failed(http.StatusBadRequest, err.Error())
	}
	inv.profile, inv.updated = p.patched(inv.profile, in.body), time.Now()
	return ok(p.renderInvitation(inv))
}

func (p *product) revokeInvitation(in input) output {
	id, userID := in.body.Text("invitationId"), in.body.Text("userId")
	if id == "" && userID == "" || !onlyKeys(in.body, "invitationId", "userId") {
		return failed(http.StatusBadRequest, "give invitationId, userId or both, and nothing else")
	}
	inv := p.invitationByID[id]
	if owned := p.byUser[p.userByID[userID]]; id == "" && len(owned) > 0 {
		inv = owned[len(owned)-1]
	}
	switch {
	case inv == nil || userID != "" && inv.user.id != userID:
		return failed(http.StatusNotFound, "invitation not found")
	case inv.status != "sent":
		return p.refuseAction("only a pending invitation can be revoked")
	case inv.expired() && p.SecondInvitation:
		// Where an expired invitation blocks a new one, revoking it has to work.
		return p.refuseAction("an expired invitation cannot be revoked")
	}
	inv.setStatus("revoked")
	return succeeded()
}

func (p *product) getUser(in input) output {
	u := p.userByID[in.id]
	if !p.shows(u) {
		return failed(http.StatusNotFound, "user not found")
	}
	return ok(p.renderUser(u))
}

func (p *product) updateUser(in input) output {
	u := p.userByID[in.id]
	switch {
	case !p.shows(u):
		return failed(http.StatusNotFound, "user not found")
	case !u.joined[p] || u.deactivated:
		return failed(p.RefusalStatus, "only an active user can be updated")
	}
	p.respell(in.body)
	if err := p.checkChange(u.profile, in.body); err != nil {
		return failed(http.StatusBadRequest, err.Error())
	}
	u.profile = p.patched(u.profile, in.body)
	return ok(p.renderUser(u))
}

func (p *product) deactivateUser(in input) output {
	return p.setDeactivated(in, true)
}

func (p *product) reactivateUser(in input) output {
	return p.setDeactivated(in, false)
}

func (p *product) setDeactivated(in input, deactivated bool) output {
	u := p.userByID[in.body.Text("userId")]
	switch {
	case in.body.Text("userId") == "" || !onlyKeys(in.body, "userId"):
		return failed(http.StatusBadRequest, "give userId and nothing else")
	case u == nil:
		return failed(http.StatusNotFound, "user not found")
	case u.profile.Text("level") == "owner":
		return p.refuseAction("the owner's access cannot be changed")
	case !u.joined[p] || u.deactivated == deactivated && !p.RepeatSucceeds:
		return p.refuseAction("the user is not in a state that allows this")
	}
	u.deactivated = deactivated
	return succeeded()
}

func succeeded() output {
	return ok(Fields{"success": encode(true)})
}

func (p *product) refuseAction(message string) output {
	if p.SoftRefusal {
		return ok(Fields{"success": encode(false), "message": text(message)})
	}
	return failed(p.RefusalStatus, message)
}

func onlyKeys[V any](values map[string]V, allowed ...string) bool {
	for name := range values {
		if !slices.Contains(allowed, name) {
			return false
		}
	}
	return true
}
