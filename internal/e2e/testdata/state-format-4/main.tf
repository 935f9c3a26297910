terraform {
  required_providers {
    avara = { source = "avara-community/avara" }
  }
}

resource "avara_staff" "viewer" {
  file      = "staff.csv"
  columns   = { employee_id = "ID", status = "Status" }
  statuses  = { Active = "active", Leave = "suspended", Terminated = "left" }
  time_zone = "UTC"

  extra_lists = {
    locums = {
      file         = "locums.csv"
      columns      = { end_date = "Until" }
      except       = { Agency = ["Closed"] }
      default_role = "Radiologist"
    }
  }

  overrides = {
    "bo@clinic.example"  = { can_manage_studies = true, reason = "Covers for Ana" }
    "cy@clinic.example"  = { blocked = true, reason = "Under review" }
    "di@clinic.example"  = { has_dashboard_access = false }
    "eve@clinic.example" = { account = "eve@mail.example" }
  }
}

output "report" {
  value     = avara_staff.viewer.report
  sensitive = true
}
