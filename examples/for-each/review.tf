# Beside the for_each job, this reviews access in every plan.

data "avara_access_review" "viewer" {
  # A user ID stays with its person when addresses change. Someone on leave is
  # expected too, as Avara may list deactivated users as if they were active.
  expected_user_ids = compact([
    for person in avara_invitation.staff : person.user_id if person.active || person.status == "deactivated"
  ])
}

check "access_review" {
  assert {
    condition     = length(data.avara_access_review.viewer.unexpected) == 0
    error_message = "These people have access and are not on the staff list: ${join(", ", data.avara_access_review.viewer.unexpected)}"
  }
}

# Marked sensitive so that plans and job logs do not print everyone's details.
output "access_review_csv" {
  value     = data.avara_access_review.viewer.csv
  sensitive = true
}

output "unexpected_access" {
  value = data.avara_access_review.viewer.unexpected
}
