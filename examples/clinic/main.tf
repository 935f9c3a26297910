terraform {
  required_providers {
    avara = { source = "avara-community/avara" }
  }
}

provider "avara" {
  dismissed = { "dan.evans@clinic.example" = "Dismissed on 3 March" }
}

locals {
  # What differs between the products. An override that gives access belongs here.
  products = {
    viewer = { only = null, report_writers = null, overrides = {} }
    autoscribe = {
      only           = { "Job Title" = ["Radiologist"] }
      report_writers = ["Radiologist"]
      overrides      = { "ben.okafor@clinic.example" = { include = true, can_manage_studies = true } }
    }
  }
  shared_overrides = { "robert.ray@clinic.example" = { account = "bob.ray@mail.example" } }
}

resource "avara_staff" "clinic" {
  for_each       = local.products
  product        = each.key
  only           = each.value.only
  report_writers = each.value.report_writers
  overrides      = merge(local.shared_overrides, each.value.overrides) # A product's entry replaces a shared one.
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
}
