# Put this beside the onboarding example for one apply, then delete it.

data "avara_users" "existing" {}

data "avara_invitations" "existing" {
  status = ["sent"]
}

locals {
  known_to_avara = toset([
    for email in concat(data.avara_users.existing.users[*].email, data.avara_invitations.existing.invitations[*].email) :
    lower(email)
  ])

  # The rest of the roster is created as usual.
  staff_to_import = { for id, person in local.staff : id => person.email if contains(local.known_to_avara, person.email) }
}

import {
  for_each = local.staff_to_import
  to       = avara_invitation.staff[each.key]
  id       = each.value
}
