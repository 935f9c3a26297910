package model

import (
	"fmt"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// TestPromises knows each person by their first address. A later one has a prefix.
const laterAddress = "new."

func personAt(address string) string {
	return strings.TrimPrefix(address, laterAddress)
}

// addressInAvara returns the address at which a person's records are.
func (w *world) addressInAvara(email string) string {
	first, later := w.sandbox.Person(w.product, email), w.sandbox.Person(w.product, laterAddress+email)
	if later.UserID == "" || first.HasAccess() && !later.HasAccess() {
		return email
	}
	return laterAddress + email
}

func (w *world) truth(email string) sandbox.Person {
	return w.sandbox.Person(w.product, w.addressInAvara(email))
}

func (w *world) trigger(email string, events ...sandbox.Event) {
	for _, event := range events {
		check(w, w.sandbox.Trigger(w.product, w.addressInAvara(email), event))
	}
}

// addressInHR returns the address that a new resource for the person gets.
func (w *world) addressInHR(email string) string {
	if w.moved[email] {
		return laterAddress + email
	}
	return email
}

// changeAddress changes a user's address in Avara. The export may follow before the next run.
func (w *world) changeAddress(email string) {
	if w.sandbox.Person(w.product, laterAddress+email).UserID != "" {
		return
	}
	check(w, w.sandbox.Edit(w.product, email, fmt.Sprintf(`{"email": %q}`, laterAddress+email)))
	w.moved[email] = true
	// Only state can link the two addresses.
	if name := w.configured(email); name != "" && (!w.tracksUnder(name, email) || pick(w, "the export follows", true, true, false)) {
		if w.followAddress(name); pick(w, "keyed by address", true, false) {
			w.rename(name)
		}
	}
}

func (w *world) tracksUnder(name, email string) bool {
	i := w.engine.state[name]
	return i.address() == email && !i.tainted && !w.flagged[email]
}

func (w *world) followAddress(name string) {
	w.configs[name] = w.configs[name].text("email", w.addressInHR(w.configs[name].address()))
}

// isActiveUser goes by ID, as a person with two addresses may have two accounts.
func (w *world) isActiveUser(userID string) bool {
	return slices.ContainsFunc(w.sandbox.Records(w.product), func(r sandbox.Record) bool { return r.UserID == userID && r.Joined && r.HasAccess })
}

func (w *world) hasJoined(email string) bool {
	return slices.ContainsFunc(w.sandbox.Records(w.product), func(r sandbox.Record) bool { return personAt(r.Email) == email && r.Joined })
}

func (w *world) hasDeactivatedUser(email string) bool {
	return slices.ContainsFunc(w.sandbox.Records(w.product), func(r sandbox.Record) bool { return personAt(r.Email) == email && !r.HasAccess })
}
