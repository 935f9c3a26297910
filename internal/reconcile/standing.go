package reconcile

import "slices"

// Standing is where a person stands with the job. It is the job's own record, and says nothing of their status in Avara.
type Standing struct {
	State State
	// KeptOut means that they declined, or that a manager last changed their access. Their return to the list then does not bring it back.
	KeptOut bool
}

// State is where the lists last had a person.
type State string

// The states. They are part of the memory's format.
const (
	unmanaged   State = ""            // the job has never managed their access
	Current     State = "current"     // they should have access
	Misdirected State = "misdirected" // current, but their invitation leads into a former user's account, and could not be revoked
	Paused      State = "paused"      // suspended, blocked or left out
	Missing     State = "missing"     // their row is missing, and the job has changed nothing since
	Left        State = "left"        // marked as left, past their end date, or missing for longer
)

// IsAway reports whether the lists gave the person no access, and may bring them back.
func (s State) IsAway() bool {
	return s == Paused || s == Missing || s == Left
}

// event is something that changes a standing.
type event int

const (
	nothingNew event = iota

	// What a list says.
	listedAsCurrent // and they have access, or are not to be invited again
	firstListed     // as current, but their access has yet to be given
	markedAsLeft
	markedAsPaused
	rowMissing
	missingForGood // the job has changed something since, or they are back in a new job

	// Who last changed their access.
	lockedOut     // a manager, while they are current
	endedByOthers // they or a manager, before the job ended it
	letInEarly    // a manager, ahead of the list
	leftToTheJob  // nobody but the job

	// What an apply has done.
	accessGiven
	invitationTakenBack
	invitationMisdirected
	endingToRepeat // Avara does not show whether they joined, so only a current state makes the next run try again
	missingIgnored // the run was stopped, so a missing row does not count
)

// transition is what an event does to a standing.
type transition struct {
	from    []State // the states that it applies to, or nil for all
	to      State   // the next state, or "" for the same
	keptOut effect
}

type effect int

const (
	keep effect = iota
	turnOn
	turnOff
)

// A leaver stays one until they are given access again.
var allButLeft = []State{unmanaged, Current, Misdirected, Paused, Missing}

var transitions = map[event]transition{
	listedAsCurrent: {to: Current, keptOut: turnOff},
	firstListed:     {from: []State{unmanaged}, to: Current},
	markedAsLeft:    {to: Left, keptOut: turnOff},
	markedAsPaused:  {from: allButLeft, to: Paused},
	rowMissing:      {from: allButLeft, to: Missing},
	missingForGood:  {from: []State{Missing}, to: Left},

	lockedOut:     {to: Current, keptOut: turnOn},
	endedByOthers: {from: allButLeft, keptOut: turnOn},
	letInEarly:    {keptOut: turnOn},
	leftToTheJob:  {keptOut: turnOff},

	accessGiven:           {to: Current},
	invitationTakenBack:   {to: Paused},
	invitationMisdirected: {to: Misdirected},
	endingToRepeat:        {to: Current},
	missingIgnored:        {from: []State{Missing}, to: Paused},
}

// after returns the standing that follows an event. Nothing else changes a standing.
func (s Standing) after(e event) Standing {
	t := transitions[e]
	if t.from != nil && !slices.Contains(t.from, s.State) {
		return s
	}
	if t.to != "" {
		s.State = t.to
	}
	if t.keptOut != keep {
		s.KeptOut = t.keptOut == turnOn
	}
	return s
}

// moveOn changes an account's standing by an event.
func (a *Account) moveOn(e event) {
	a.Listed.Standing = a.Listed.after(e)
}
