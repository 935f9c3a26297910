# Put this beside the onboarding example. Every plan then reviews access.

data "avara_users" "review" {}

data "avara_invitations" "review" {}

locals {
  invitations = data.avara_invitations.review.invitations

  # Avara may list people who never accepted among its users.
  never_accepted = setsubtract(
    local.invitations[*].user_id,
    [for invitation in local.invitations : invitation.user_id if invitation.status == "accepted"],
  )

  with_access = concat(
    [for invitation in local.invitations : lower(invitation.email) if invitation.status == "sent"],
    [
      for user in data.avara_users.review.users : lower(user.email)
      if user.last_login_at != null || !contains(local.never_accepted, user.id)
    ],
  )

  not_on_roster = setsubtract(local.with_access, keys(local.staff))
}

check "access_review" {
  assert {
    condition     = length(local.not_on_roster) == 0
    error_message = "These people have access, or a pending invitation, and are not on the roster: ${join(", ", local.not_on_roster)}"
  }
}
