package provider

import (
	"errors"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/invitation"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

func TestASentenceEndsWithOneMark(t *testing.T) {
	for text, want := range map[string]string{
		"the key is missing": "The key is missing.",
		"user not found.":    "User not found.",
		"try later...":       "Try later.",
		"is it a typo?":      "Is it a typo?",
		"élan is taken!":     "Élan is taken!",
	} {
		if got := sentence(errors.New(text)); got != want {
			t.Errorf("sentence(%q) = %q, want %q", text, got, want)
		}
		if got, _, _ := strings.Cut(explain("Ada", errors.New(text)), "\n"); !strings.EqualFold(got, "Ada: "+want) {
			t.Errorf("explain(%q) begins %q", text, got)
		}
	}
}

func TestAnUnlistedRoleEndsWithOneMark(t *testing.T) {
	for role, want := range map[string]string{
		"Radiolgist": `"Radiolgist" is not one of Avara's roles. Did you mean "Radiologist"?`,
		"Wizard":     `"Wizard" is not one of Avara's roles. The avara_clinic_roles data source lists them.`,
	} {
		var resp validator.StringResponse
		req := validator.StringRequest{Path: path.Root("study_managers"), ConfigValue: types.StringValue(role)}
		stringCheck(checkRole).ValidateString(t.Context(), req, &resp)
		if len(resp.Diagnostics) != 1 || resp.Diagnostics[0].Detail() != want {
			t.Errorf("%s: got %v, want %s", role, resp.Diagnostics, want)
		}
	}
}

func TestChangesAreShownAsInAPlan(t *testing.T) {
	have := profile.Profile{FirstName: "Ada", LastName: "Okafor", Suffix1: "MD", Level: profile.Member}
	planned := newProfileModel(have)
	planned.MiddleName, planned.Suffix1, planned.Suffix2 = types.StringValue("Ngozi"), types.StringNull(), types.StringUnknown()
	planned.Level, planned.CanManageStudies = types.StringValue("MEMBER"), types.BoolValue(true)
	want := `Their profile changes:

  middle_name: null -> "Ngozi"
  suffix1: "MD" -> null
  suffix2: null -> (known after apply)
  can_manage_studies: false -> true`
	if got := describeChanges(have, &planned); got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
}

func TestAKeyStaysTextInAPrintedCommand(t *testing.T) {
	move := invitation.Move{KeyInUse: true, From: invitation.Tracked{Removal: invitation.Removal{Email: "o'neil${x}@clinic.example"}}}
	const want = `terraform state rm 'avara_invitation.staff["o\u0027neil\u0024{x}@clinic.example"]'`
	if got := keyChangedError([]invitation.Move{move}).Detail(); !strings.Contains(got, want) {
		t.Errorf("got %s", got)
	}
}
