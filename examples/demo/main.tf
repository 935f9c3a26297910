terraform {
  required_providers {
    avara = { source = "avara-community/avara" }
  }
}

resource "avara_invitation" "amara" {
  email                = "amara.diallo@clinic.example"
  first_name           = "Amara"
  last_name            = "Diallo"
  clinic_role          = "Radiologist"
  can_manage_studies   = true
  has_dashboard_access = true
}

resource "avara_invitation" "ben" {
  email       = "ben.okafor@clinic.example"
  first_name  = "Ben"
  last_name   = "Okafor"
  clinic_role = "Registered Nurse"
}

resource "avara_invitation" "chloe" {
  email        = "chloe.martin@clinic.example"
  first_name   = "Chloé"
  last_name    = "Martin"
  clinic_role  = "Imaging Technologist"
  phone_number = "(555) 010-0123"
}

output "statuses" {
  value = {
    amara = avara_invitation.amara.status
    ben   = avara_invitation.ben.status
    chloe = avara_invitation.chloe.status
  }
}
