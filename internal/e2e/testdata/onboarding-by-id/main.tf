terraform {
  required_providers {
    avara = { source = "avara-community/avara" }
  }
}

# A wrong or truncated export fails the plan. For a large change that is
# right, raise a limit for one run: terraform apply -var max_additions=250
variable "max_removals" {
  type    = number
  default = 5
}

variable "max_additions" {
  type    = number
  default = 20
}

provider "avara" {
  max_removals  = var.max_removals
  max_additions = var.max_additions
}

locals {
  staff = provider::avara::roster(filebase64("${path.module}/staff.csv"), {
    columns = {
      employee_id = "File Number"
      status      = "Position Status"
      email       = "Work Contact: Work Email"
      clinic_role = "Job Title Description"
    }
    statuses = {
      "Active"     = "active"
      "Leave"      = "active" # or "suspended", to end access during leave
      "Terminated" = "left"
    }
    roles = {
      "MRI Tech" = "Imaging Technologist"
      "RN"       = "Registered Nurse"
    }
    hold_problems = true
  })

  # No export has Avara's permissions, so they are decided here.
  admins              = ["101"] # by ID, as an address can pass to someone else
  study_manager_roles = ["Radiologist", "Imaging Technologist"]

  # With for_each over the whole of local.staff, a large plan is several times slower.
  ids = { for id in keys(local.staff) : id => id }
}

resource "avara_invitation" "staff" {
  for_each = local.ids

  employee_id = each.key # the address, for a row that has no ID yet
  email       = local.staff[each.key].email
  first_name  = local.staff[each.key].first_name
  last_name   = local.staff[each.key].last_name
  clinic_role = local.staff[each.key].clinic_role
  active      = local.staff[each.key].active
  hold        = local.staff[each.key].problem

  level                = contains(local.admins, each.key) ? "admin" : "member"
  can_manage_studies   = contains(local.study_manager_roles, local.staff[each.key].clinic_role)
  has_dashboard_access = true # Viewer needs this to sign in.

  # The export lacks these, so keep what Avara has.
  lifecycle {
    ignore_changes = [middle_name, suffix1, suffix2, phone_number]
  }
}

# Terraform merges warnings, so this lists every row that needs correcting.
output "held" {
  value = { for id, person in local.staff : id => person.problem if person.problem != null }
}
