package provider

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/invitation"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

// Terraform logs summaries, so only a diagnostic's detail may name a person.

// failure reports what failed, for whom, in the API's words, and what to do.
func failure(summary, who string, err error) diag.Diagnostic {
	return diag.NewErrorDiagnostic(summary, explain(who, err))
}

// about adds a user ID to a summary. Terraform shows only the first of several
// warnings that share a summary, so this gets each person named on the screen.
func about(summary string, person directory.Person) string {
	if person.UserID == "" {
		return summary
	}
	return fmt.Sprintf("%s (%s)", summary, importID(person.Product, person.UserID))
}

// textsByError says something about an error. The first match counts.
type textsByError []struct {
	err  error
	text string
}

func (texts textsByError) lookUp(err error, fallback string) string {
	for _, entry := range texts {
		if errors.Is(err, entry.err) {
			return entry.text
		}
	}
	return fallback
}

var warningSummaries = textsByError{
	{access.ErrIgnored, "Profile not stored as sent"},
	{invitation.ErrProfilePending, "Profile not checked"},
	{invitation.ErrUnlisted, "Invitation ID not known yet"},
	{access.ErrAdoptedInDoubt, "A user was adopted or reactivated"},
	{access.ErrAccountReused, "An invitation leads to an existing account"},
	{invitation.ErrLockedOut, "A user stays deactivated"},
}

// outcomeWarning reports a problem that did not stop a create or a destroy.
func outcomeWarning(person directory.Person, address string, warning error) diag.Diagnostic {
	summary := warningSummaries.lookUp(warning, "The person may still have access")
	return diag.NewWarningDiagnostic(about(summary, person), explain(address, warning))
}

// warnIfUnreadable names a record whose values are partly missing or out of date.
func warnIfUnreadable(person directory.Person, diags *diag.Diagnostics) {
	if err := person.CheckReadable(); err != nil {
		diags.AddWarning(about("A record cannot be read in full", person), explain(cmp.Or(person.Email, "Someone"), err))
	}
}

func explain(who string, err error) string {
	return fmt.Sprintf("%s: %s\n\n%s", who, words.Punctuate(err.Error()), adviceFor(err))
}

// describeLapse says how someone's access has ended.
func describeLapse(address string, status directory.Status) string {
	switch status {
	case directory.Deactivated:
		return "The user " + address + " has been deactivated"
	case directory.Uninvited:
		return address + " has not been invited"
	case directory.Expired:
		return "The invitation to " + address + " has expired"
	default:
		return "The invitation to " + address + " was " + string(status)
	}
}

// lookupFailure says what was looked for.
func lookupFailure(kind string, product profile.Product, ref directory.Ref, err error) diag.Diagnostic {
	wanted := cmp.Or(ref.InvitationID, ref.UserID, profile.Email(ref.Email))
	if !errors.Is(err, directory.ErrNotFound) {
		return failure("Cannot look up "+kind, wanted, err)
	}
	return diag.NewErrorDiagnostic("No such "+kind, fmt.Sprintf(
		"Avara has no %s for %q in the product %q. Check the spelling, the product and the API key's clinic. "+
			"Avara may hide deactivated users and accepted invitations.", kind, wanted, product))
}

// limitsExceeded fails a plan that is over the named limits. Each paragraph says who is
// counted against one of them, and the advice says how to go on if the staff list is right.
func limitsExceeded(limits, paragraphs []string, advice string) diag.Diagnostic {
	return diag.NewErrorDiagnostic("The plan exceeds "+strings.Join(limits, " and "), strings.Join(paragraphs, "\n\n")+
		"\n\nNothing was changed in Avara. Check that the staff list is the right one, and complete. "+advice)
}

func sentence(err error) string {
	return words.Sentence(err.Error())
}

// advice says what to do about an error.
var advice = textsByError{
	{access.ErrLeftActive, "They may be active with their old permissions, so they are in state. Apply again, or deactivate them in Avara's dashboard."},
	{invitation.ErrLeftDeactivated, "They have no access now. Fix the cause, and the next apply reactivates them."},
	{access.ErrReactivationUnfinished, "They may have no access, or their old profile. They are in state: fix the cause and apply again."},
	{invitation.ErrProfilePending, "They are in state, and their access has not changed. The next plan shows any edit that is still due."},
	{invitation.ErrUnlisted, "The person is in state, and the next refresh fills in the rest."},
	{access.ErrAccountReused, "If they have worked here before, it is their own. " +
		"If not, accepting would give them a former user's account: give them another email address, and apply before they accept."},
	{invitation.ErrAcceptedMeanwhile, "Nothing was changed for them. The next plan lets them keep their account."},
	{invitation.ErrLockedOut, `To let them back in, add "deactivated" to reinvite_when. If they have left, remove the resource.`},
	{invitation.ErrStillTracked, "Nothing was changed for them. Fix that resource's error, or add a moved block, and apply again."},
	{invitation.ErrOtherAccess, "They may have joined through an invitation that Terraform did not track, so it leaves them alone. " +
		"Check Avara's dashboard. To end that access, deactivate them there, or import them and remove them again."},
	{access.ErrAdoptedInDoubt, "So that no access goes untracked, they are now in state and have the configured profile. " +
		"If they should have no access, set active = false. If Terraform should not manage them, forget them with terraform state rm."},
	{access.ErrInviteUnconfirmed, fmt.Sprintf("It has not been sent again. Wait %.0f seconds, then apply again. "+
		"If it did go out, that apply prints the import block, or carries on under employee_id or adopt_existing.", directory.ListDelay.Seconds())},
	{client.ErrForbidden, `Avara does not allow this with the API key. ` +
		`A valid key may lack the product or a permission, and product is "viewer" unless you set it to "autoscribe". ` + whereTheKeyGoes},
	{client.ErrUnauthorized, "Avara refused the API key. " + whereTheKeyGoes},
	{directory.ErrOtherClinic, "Nothing was changed. Use this clinic's key. " + whereTheKeyGoes},
	{directory.ErrUnprovenClinic, "Nothing was changed. Check the key and the base URL. " +
		"If they are right and Avara's dashboard shows that the person has no access, forget them with terraform state rm."},
	{invitation.ErrDuplicate, "Give each person one resource for each product. " +
		"If both are in state, forget one with terraform state rm: destroying it would remove the person."},
	{access.ErrInviteRefused, "No email was sent. Check the values against Avara's answer. " +
		"If they are right and this person was once a user, Avara may be hiding their deactivated account: reactivate it in the dashboard, then import it."},
	{access.ErrEmailChanged, "The email address may belong to someone else now. " +
		"If it is the same person, reactivate them in Avara's dashboard. If not, forget the resource with terraform state rm and apply again."},
	{access.ErrNotReactivated, "They may have no access. The API may not show who is active, so look in Avara's dashboard: " +
		"if they are active there, deactivate them and apply again, so that Terraform can confirm the reactivation."},
	{access.ErrOwner, `To keep managing them, set level = "owner". To stop, first apply revoke_access_on_destroy = false, or use terraform state rm. ` +
		`To take their access away, first hand ownership to someone else in Avara's dashboard.`},
	{access.ErrNotOwner, `Only Avara's dashboard can make an owner. Use "admin" or "member". ` +
		`Someone who already is one can be imported, or taken over with employee_id or adopt_existing.`},
	{invitation.ErrStillWanted, "They keep their access, and stay in state. " +
		"Fix the other resource's error and apply again, or add a moved block from this resource to that one."},
	{access.ErrNotDeactivated, "They stay in state, and may still have access. " +
		"The API may show a deactivated user as active, so look in Avara's dashboard: if they are deactivated there, forget them with terraform state rm."},
	{access.ErrNotRevoked, "They stay in state, and can still accept. Apply again, or revoke the invitation in Avara's dashboard."},
	{client.ErrNotFound, "Check base_url and any proxy, and that Avara's dashboard shows the person as pending or active. Then try again."},
	{client.ErrRefused, "Check the values against Avara's answer, and that its dashboard shows the person as pending or active. Then try again."},
	{directory.ErrUnreadable, "Correct the record in Avara's dashboard, or ask Avara about it. Other people are not affected."},
	{access.ErrIgnored, "Check the values in Avara's dashboard, then make the configuration match or ask Avara why."},
}

const adviceForOutage = "It is safe to try again. If it keeps failing, check base_url, the network, and any proxy or company CA."

func adviceFor(err error) string {
	if exists, ok := errors.AsType[*invitation.ExistsError](err); ok {
		text := "No email is sent. " + importAdvice(exists.Person)
		switch block := pasteImportBlock(exists.Person); {
		case errors.Is(err, access.ErrEmailChanged):
			text = "No email is sent. If this is someone new, invite them in Avara's dashboard and import that invitation. If it is the same person, " + block
		case errors.Is(err, invitation.ErrNewerAccess):
			text = "Nobody was reactivated. To manage the newer access, forget this resource with terraform state rm and " + block
		}
		return text + "\n\nIf you renamed the resource, add a moved block instead."
	}
	if _, ok := errors.AsType[*access.NameError](err); ok && !errors.Is(err, access.ErrLeftActive) {
		return "The account is not given to them, and no email is sent. " +
			"If this is someone new, give them another email address. If it is the same person, set adopt_existing = true for them."
	}
	if errors.Is(err, access.ErrNotSuspended) && errors.Is(err, access.ErrNotDeactivated) {
		return "They may still have access, and the next apply tries again. The API may show a deactivated user as active, so look in Avara's dashboard: " +
			"if they are already deactivated, reactivate them there and apply again, so that Terraform can confirm the suspension. " +
			"Skip that if you were replacing a resource that already has them as deactivated."
	}
	if errors.Is(err, access.ErrNotSuspended) && errors.Is(err, access.ErrOwner) {
		return "Set active = true, or first hand ownership to someone else in Avara's dashboard."
	}
	return advice.lookUp(err, adviceForOutage)
}

func importID(product profile.Product, id string) string {
	if product == profile.Viewer {
		return id
	}
	return string(product) + "/" + id
}

func importAdvice(person directory.Person) string {
	return "To manage them, set adopt_existing = true, or " + pasteImportBlock(person)
}

// pasteImportBlock indents the block so that Terraform does not wrap it.
func pasteImportBlock(person directory.Person) string {
	id := importID(person.Product, cmp.Or(person.InvitationID, person.UserID))
	return fmt.Sprintf("paste this, with the resource's name:\n\n  import {\n    to = avara_invitation.NAME\n    id = %q\n  }", id)
}
