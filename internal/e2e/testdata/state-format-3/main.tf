terraform {
  required_providers {
    avara = { source = "avara-community/avara" }
  }
}

resource "avara_staff" "viewer" {
  file     = "staff.csv"
  columns  = { employee_id = "ID", status = "Status" }
  statuses = { Active = "active", Leave = "suspended", Terminated = "left" }
  exempt   = ["vendor@clinic.example"]
}

output "report" {
  value     = avara_staff.viewer.report
  sensitive = true
}
