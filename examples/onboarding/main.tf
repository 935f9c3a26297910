terraform {
  required_providers {
    avara = { source = "avara-community/avara" }
  }
}

locals {
  staff = provider::avara::roster(filebase64("${path.module}/staff.csv"))
}

resource "avara_invitation" "staff" {
  for_each = local.staff

  email                = each.value.email
  first_name           = each.value.first_name
  middle_name          = each.value.middle_name
  last_name            = each.value.last_name
  suffix1              = each.value.suffix1
  suffix2              = each.value.suffix2
  phone_number         = each.value.phone_number
  clinic_role          = each.value.clinic_role
  level                = each.value.level
  can_manage_studies   = each.value.can_manage_studies
  has_dashboard_access = each.value.has_dashboard_access
}
