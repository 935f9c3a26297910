package provider

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/hashicorp/terraform-plugin-framework-validators/int32validator"
	"github.com/hashicorp/terraform-plugin-framework-validators/listvalidator"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

const defaultDormantDays = 90

// accessReviewModel holds email addresses in lists, which Terraform sees as sets. The server package says why, at schemaServer.
type accessReviewModel struct {
	Product         types.String    `tfsdk:"product"`
	Expected        types.List      `tfsdk:"expected"`
	ExpectedUserIDs types.List      `tfsdk:"expected_user_ids"`
	DormantDays     types.Int32     `tfsdk:"dormant_days"`
	People          []reviewedModel `tfsdk:"people"`
	Unexpected      []string        `tfsdk:"unexpected"`
	Missing         []string        `tfsdk:"missing"`
	CSV             types.String    `tfsdk:"csv"`
}

type reviewedModel struct {
	profileModel
	Email         types.String `tfsdk:"email"`
	UserID        types.String `tfsdk:"user_id"`
	Status        types.String `tfsdk:"status"`
	InvitedSource types.String `tfsdk:"invited_source"`
	CreatedAt     types.String `tfsdk:"created_at"`
	LastLoginAt   types.String `tfsdk:"last_login_at"`
	Findings      types.Set    `tfsdk:"findings"`
}

func newAccessReviewDataSource() datasource.DataSource {
	findings := schema.SetAttribute{
		MarkdownDescription: "Any of " + choices(directory.Findings) + ". `admin` includes the owner. " +
			"Only a user can be `dormant` or `never_signed_in`, and never both.",
		ElementType: types.StringType,
		Computed:    true,
	}
	person := profileOutputs(map[string]string{
		"email":          "The address that Avara has for the person, in lower case.",
		"user_id":        recordDescriptions["user_id"],
		"status":         "`accepted` for a user, and `sent` for a pending invitation.",
		"invited_source": recordDescriptions["invited_source"],
		"created_at":     recordDescriptions["created_at"],
		"last_login_at":  userDescriptions["last_login_at"],
	}, dataAttributes{"findings": findings})
	return &dataSource[accessReviewModel]{
		name: "access_review",
		description: "Who can get into a product, and whether they should. " +
			"The [access review guide](../guides/access-review.md) says what the API cannot prove.",
		attributes: dataAttributes{
			"expected": expectedInput("The addresses that should have access, in any case. " +
				"Without this and `expected_user_ids`, nobody is unexpected or missing."),
			"expected_user_ids": expectedInput("The users and invitees who should have access, at any address. " +
				"Prefer it for the people whom Terraform manages."),
			"dormant_days": schema.Int32Attribute{
				MarkdownDescription: fmt.Sprintf("How many days after their last sign-in a user is dormant. Defaults to `%d`.", defaultDormantDays),
				Optional:            true,
				Computed:            true,
				Validators:          []validator.Int32{int32validator.AtLeast(0)},
			},
			"people":     listOutput("Everyone who is a user or has a pending invitation, sorted by address.", person),
			"unexpected": textsOutput("The addresses that have access and are not expected."),
			"missing":    textsOutput("The expected addresses and user IDs that have no access."),
			"csv":        output("`people` as a header and one row for each person. Text that a spreadsheet could run as a formula gets a `'` in front."),
		},
		read: readAccessReview,
	}
}

func expectedInput(description string) schema.ListAttribute {
	noNulls := []validator.List{listvalidator.NoNullValues()}
	return schema.ListAttribute{MarkdownDescription: description, ElementType: types.StringType, Optional: true, Validators: noNulls}
}

func readAccessReview(ctx context.Context, q query, model *accessReviewModel) {
	if model.DormantDays.IsNull() {
		model.DormantDays = types.Int32Value(defaultDormantDays)
	}
	review, err := q.Review(ctx, directory.ReviewPolicy{
		CheckExpected: !model.Expected.IsNull() || !model.ExpectedUserIDs.IsNull(),
		ExpectedUsers: textsOf[string](model.ExpectedUserIDs.Elements()),
		Expected:      textsOf[string](model.Expected.Elements()),
		DormantBefore: time.Now().UTC().AddDate(0, 0, -int(model.DormantDays.ValueInt32())),
	})
	if err != nil {
		q.diags.Append(failure("Cannot review access", string(q.product), err))
		return
	}
	model.Product = textOrNull(q.product)
	model.People = make([]reviewedModel, len(review.People))
	for i, person := range review.People {
		warnIfUnreadable(person.Person, q.diags)
		model.People[i] = newReviewedModel(person)
	}
	// A nil slice would be null, and not empty.
	model.Unexpected = append([]string{}, review.Unexpected...)
	model.Missing = append([]string{}, review.Missing...)
	model.CSV = types.StringValue(reviewCSV(review.People))
}

func newReviewedModel(p directory.Reviewed) reviewedModel {
	return reviewedModel{
		profileModel:  newProfileModel(p.Profile),
		Email:         textOrNull(profile.Email(p.Email)),
		UserID:        textOrNull(p.UserID),
		Status:        textOrNull(p.Status),
		InvitedSource: textOrNull(p.InvitedSource),
		CreatedAt:     timeOrNull(p.CreatedAt),
		LastLoginAt:   timeOrNull(p.LastLoginAt),
		Findings:      textSet(p.Findings),
	}
}

func reviewCSV(people []directory.Reviewed) string {
	header := append([]string{"email", "findings", "status"}, profile.FieldNames...)
	rows := [][]string{append(header, "invited_source", "created_at", "last_login_at", "user_id")}

	for _, p := range people {
		row := []string{profile.Email(p.Email), strings.Join(names(p.Findings), " "), string(p.Status)}
		for _, field := range (profile.Profile{}).Edits(p.Profile, profile.FieldNames...) {
			row = append(row, field.To)
		}
		row = append(row, p.InvitedSource, timeOrNull(p.CreatedAt).ValueString(), timeOrNull(p.LastLoginAt).ValueString(), p.UserID)
		rows = append(rows, row)
	}
	return words.CSV(rows)
}
