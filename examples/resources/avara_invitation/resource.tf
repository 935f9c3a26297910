resource "avara_invitation" "amara" {
  email                = "amara.diallo@clinic.example"
  first_name           = "Amara"
  last_name            = "Diallo"
  clinic_role          = "Radiologist"
  can_manage_studies   = true
  has_dashboard_access = true
}

# The same person in AutoScribe is a resource of its own.
resource "avara_invitation" "amara_reports" {
  product              = "autoscribe"
  email                = "amara.diallo@clinic.example"
  first_name           = "Amara"
  last_name            = "Diallo"
  suffix1              = "MD"
  clinic_role          = "Radiologist"
  has_dashboard_access = true
  can_create_reports   = true
  npi_number           = "1234567893"

  # Invite her once only, even if the invitation lapses.
  reinvite_when = []
}
