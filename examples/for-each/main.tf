locals {
  staff = provider::avara::roster(filebase64("${path.module}/staff.csv"), {
    columns = {
      employee_id = "File Number"
      status      = "Position Status"
      email       = "Work Contact: Work Email"
      clinic_role = "Job Title Description"
    }
    statuses      = { Active = "active", Leave = "suspended", Terminated = "left" }
    roles         = { "MRI Tech" = "Imaging Technologist", RN = "Registered Nurse" }
    hold_problems = true
  })

  # With for_each over the whole of local.staff, a large plan is several times slower.
  ids = { for id in keys(local.staff) : id => id }
}

resource "avara_invitation" "staff" {
  for_each = local.ids

  employee_id          = each.key
  email                = local.staff[each.key].email
  first_name           = local.staff[each.key].first_name
  last_name            = local.staff[each.key].last_name
  clinic_role          = local.staff[each.key].clinic_role
  active               = local.staff[each.key].active
  hold                 = local.staff[each.key].problem
  has_dashboard_access = true

  # Any other field that is left out is erased or turned off in Avara.
  lifecycle {
    ignore_changes = [middle_name, suffix1, suffix2, phone_number, level, can_manage_studies]
  }
}
