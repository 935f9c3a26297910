data "avara_invitations" "unanswered" {
  status     = ["sent", "expired"]
  start_date = "2026-01-01"
}

output "people_to_remind" {
  value = data.avara_invitations.unanswered.invitations[*].email
}
