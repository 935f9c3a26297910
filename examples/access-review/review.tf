# Put this beside the onboarding example. Every plan then reviews access.

data "avara_access_review" "viewer" {
  expected = [for person in avara_invitation.staff : person.email if person.active]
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
