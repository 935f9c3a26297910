terraform {
  required_providers {
    avara = { source = "avara-community/avara" }
  }
}

# "suspended" was active at first, and accepted.
resource "avara_invitation" "staff" {
  for_each = { accepted = true, sent = true, suspended = false, uninvited = false }

  email       = "${each.key}@clinic.example"
  first_name  = "Sam"
  last_name   = "Sample"
  clinic_role = "Radiologist"
  active      = each.value
}

data "avara_access_review" "viewer" {
  expected = [for person in avara_invitation.staff : person.email if person.active]
}
