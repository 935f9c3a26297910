package staff

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"reflect"
	"slices"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
)

// ErrUnprovenClinic means that a new key may be for another clinic.
var ErrUnprovenClinic = errors.New("the API key or base URL has changed, and Avara shows none of the people whom the job remembers")

// Refresh is what a plan depends on, other than Avara, as it was at the last refresh. Its JSON is part of the state format.
type Refresh struct {
	At     time.Time            `json:"at"`
	Files  map[string]FileStamp `json:"files"` // by path
	Limits Limits               `json:"limits,omitzero"`
}

// Refresh returns the state with Avara's accounts as they are now. On a quiet day it reads each of Avara's lists once.
func (j Job) Refresh(ctx context.Context, state State) (State, error) {
	state = state.upgraded()
	memory, err := j.readAvara(ctx, state.Memory, directory.OnePass)
	if err != nil {
		return state, err
	}
	now := time.Now()
	files := openFiles(state.Config, Refresh{})
	memory.LastRefresh = Refresh{At: now, Files: files.stamps(), Limits: j.settings.Limits}
	memory.MainList = memory.MainList.after(files[state.Config.Lists[0].Path], state.Config.day(now))
	memory.Periods = updatePeriods(memory.Periods, memory.Accounts, nil, now)

	state.Memory = memory
	state.PeopleCSV = withAcceptances(state.PeopleCSV, memory)
	return state, nil
}

// mayPlanOtherwise reports whether the time or the limits have changed enough since the refresh to change a plan.
func (r Refresh) mayPlanOtherwise(config Config, files files, now time.Time, limits Limits) bool {
	if r.At.IsZero() {
		return false // There has been no refresh since the last apply.
	}
	hasAged := slices.ContainsFunc(config.Lists, func(list List) bool {
		file := files[list.Path]
		return file.isTooOld(list, now) != file.isTooOld(list, r.At)
	})
	return hasAged || config.day(now) != config.day(r.At) || !reflect.DeepEqual(limits, r.Limits)
}

func (j Job) readAvara(ctx context.Context, memory Memory, atLeast directory.Passes) (Memory, error) {
	// Workaround(list-delay): until lists would show it, an unconfirmed invitation could be sent twice.
	err := client.Sleep(ctx, min(time.Until(memory.ListsLagUntil), directory.ListDelay))
	if err != nil {
		return memory, err
	}
	// This comes before Accounts, which would look for everyone in the wrong clinic, one by one.
	memory, err = j.checkClinicByLists(ctx, memory, atLeast)
	if err != nil {
		return memory, err
	}
	people, err := j.dir.Accounts(ctx, reconcile.People(memory.Accounts))
	if err != nil {
		return memory, err
	}
	for i, person := range people {
		if wasRevokedAfterExpiry(person) {
			people[i].Status = directory.Expired
		}
	}
	memory.Accounts = reconcile.Recall(memory.Accounts, people)
	memory.Accounts = append(memory.Accounts, j.dismissedInOtherProduct(ctx, memory.Accounts)...)
	memory.ListsLagUntil = time.Time{}
	return memory, nil
}

// Workaround(second-invitation): a resend may revoke the expired invitation first, which locks nobody out.
func wasRevokedAfterExpiry(p directory.Person) bool {
	return p.Status == directory.Revoked && !p.Expiry.IsZero() && p.UpdatedAt.After(p.Expiry)
}

// dismissedInOtherProduct returns a stand-in for each dismissed person whose email address only the other product knows.
func (j Job) dismissedInOtherProduct(ctx context.Context, accounts []reconcile.Account) (standIns []reconcile.Account) {
	if len(j.settings.Dismissed) == 0 {
		return nil
	}
	unknown := maps.Clone(j.settings.Dismissed)
	for _, account := range accounts {
		for _, address := range account.SureAddresses() {
			delete(unknown, address)
		}
	}
	for _, address := range slices.Sorted(maps.Keys(unknown)) {
		people, err := j.otherProduct.PeopleAt(ctx, address)
		if err != nil {
			break // The key may lack that product. The attention names each email address that fits nobody.
		}
		if len(people) > 0 {
			name := people[0].Profile
			standIns = append(standIns, reconcile.StandIn(reconcile.Listed{Address: address, FirstName: name.FirstName, LastName: name.LastName}))
		}
	}
	return standIns
}

// checkClinic makes sure that the API key is the memory's clinic's, with one request if it can.
func (j Job) checkClinic(ctx context.Context, memory Memory) (Memory, error) {
	clinicID, err := j.dir.ReadClinicID(ctx)
	if err != nil {
		return memory, err
	}
	if j.needsProofOfClinic(memory, clinicID) {
		return j.checkClinicByLists(ctx, memory, directory.TwoPasses)
	}
	return j.inClinic(memory, clinicID)
}

// checkClinicByLists reads Avara's lists, and makes sure that they are the memory's clinic's.
func (j Job) checkClinicByLists(ctx context.Context, memory Memory, atLeast directory.Passes) (Memory, error) {
	if j.dir.Credential() != memory.Credential {
		atLeast = directory.TwoPasses // as in a first apply
	}
	err := j.dir.ReadLists(ctx, atLeast)
	if err != nil {
		return memory, err
	}
	clinicID := j.dir.ListedClinicID()
	if j.needsProofOfClinic(memory, clinicID) && j.showsNoneOf(reconcile.People(memory.Accounts)) {
		return memory, ErrUnprovenClinic
	}
	return j.inClinic(memory, clinicID)
}

// Workaround(accepted-gone): a clinic may have no invitation left that names it.
func (j Job) needsProofOfClinic(memory Memory, clinicID string) bool {
	canCompareClinics := clinicID != "" && memory.ClinicID != ""
	return !canCompareClinics && j.dir.Credential() != memory.Credential
}

func (j Job) showsNoneOf(people []directory.Person) bool {
	return len(people) > 0 && !slices.ContainsFunc(people, func(p directory.Person) bool { return j.dir.HasSeen(p.UserID) })
}

func (j Job) inClinic(memory Memory, clinicID string) (Memory, error) {
	if clinicID != "" && memory.ClinicID != "" && clinicID != memory.ClinicID {
		return memory, directory.ErrOtherClinic
	}
	memory.ClinicID = cmp.Or(clinicID, memory.ClinicID)
	memory.Credential = j.dir.Credential()
	return memory, nil
}
