terraform {
  required_providers {
    avara = { source = "avara-community/avara" }
  }
}

resource "avara_invitation" "by_status" {
  for_each = toset(["sent", "accepted", "expired", "revoked", "rejected", "deactivated"])

  email         = "${each.key}@clinic.example"
  first_name    = "Sam"
  last_name     = "Sample"
  clinic_role   = "RADIOLOGIST"
  reinvite_when = []
}

# She has since changed her address to zoe.eze@clinic.example.
resource "avara_invitation" "zoe" {
  product                  = "autoscribe"
  email                    = "Zoe@Clinic.Example"
  first_name               = "Zoë"
  middle_name              = "Anne"
  last_name                = "O'Neil"
  suffix1                  = "MD"
  suffix2                  = ""
  phone_number             = "(555) 010-0123"
  clinic_role              = "Surgeon"
  level                    = "admin"
  can_manage_studies       = true
  has_dashboard_access     = true
  can_create_reports       = true
  npi_number               = "1234567893"
  revoke_access_on_destroy = false
  adopt_existing           = true
  allow_unlisted_role      = true
}
