terraform {
  required_providers {
    avara = { source = "avara-community/avara" }
  }
}

locals {
  # What differs between the products.
  products = {
    viewer     = { only = null, report_writers = null }
    autoscribe = { only = { "Job Title" = ["Radiologist"] }, report_writers = ["Radiologist"] }
  }
}

resource "avara_staff" "clinic" {
  for_each       = local.products
  product        = each.key
  only           = each.value.only
  report_writers = each.value.report_writers
  admins         = ["amara.diallo@clinic.example"]
  study_managers = ["Radiologist"]
  time_zone      = "America/Chicago"

  file = "${path.module}/payroll.csv"
  columns = {
    employee_id    = "File Number"
    first_name     = "Legal First Name"
    last_name      = "Legal Last Name"
    preferred_name = "Preferred Name"
    clinic_role    = "Job Title"
    status         = "Position Status"
  }
  statuses = { Active = "active", Leave = "suspended", Terminated = "left" }
  roles = {
    "CT Tech"   = "Imaging Technologist"
    "MRI Tech"  = "Imaging Technologist"
    "RN"        = "Registered Nurse"
    "Scheduler" = "Front Desk Operator"
  }

  extra_lists = {
    locums = {
      file         = "${path.module}/locums.xlsx"
      columns      = { full_name = "Name", end_date = "Until" }
      default_role = "Radiologist"
    }
  }

  overrides = {
    "dan.evans@clinic.example"  = { blocked = true, reason = "Dismissed on 3 March" }
    "ben.okafor@clinic.example" = { include = true, can_manage_studies = true }
    "robert.ray@clinic.example" = { account = "bob.ray@mail.example" }
  }
}
