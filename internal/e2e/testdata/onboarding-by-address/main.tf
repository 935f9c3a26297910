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
      clinic_role = "Job Title Description"
      email       = "Work Contact: Work Email"
    }
    only = {
      "Position Status" = ["Active", "Leave"]
    }
    roles = {
      "MRI Tech" = "Imaging Technologist"
      "RN"       = "Registered Nurse"
    }
  })

  # No export has Avara's permissions, so they are decided here.
  admins              = ["amara.diallo@clinic.example"]
  study_manager_roles = ["Radiologist", "Imaging Technologist"]

  # With for_each over the whole of local.staff, a large plan is several times slower.
  addresses = { for email in keys(local.staff) : email => email }
}

resource "avara_invitation" "staff" {
  for_each = local.addresses

  email       = each.key
  first_name  = local.staff[each.key].first_name
  last_name   = local.staff[each.key].last_name
  clinic_role = local.staff[each.key].clinic_role

  level                = contains(local.admins, each.key) ? "admin" : "member"
  can_manage_studies   = contains(local.study_manager_roles, local.staff[each.key].clinic_role)
  has_dashboard_access = true # Viewer needs this to sign in.

  # The export lacks these, so keep what Avara has.
  lifecycle {
    ignore_changes = [middle_name, suffix1, suffix2, phone_number]
  }
}
