resource "avara_invitation" "stranger" {
  email          = "former.locum@clinic.example"
  adopt_existing = true
  active         = false

  # Required, but not sent to Avara while active is false.
  first_name  = "Former"
  last_name   = "Locum"
  clinic_role = "Other"
}
