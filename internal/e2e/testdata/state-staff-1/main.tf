terraform {
  required_providers {
    avara = { source = "avara-community/avara" }
  }
}

resource "avara_staff" "viewer" {
  file = "${path.module}/staff.csv"

  # How to read the export. The first plan of a new file prints these.
  columns = {
    employee_id = "File Number"
    status      = "Position Status"
    email       = "Work Contact: Work Email"
    clinic_role = "Job Title Description"
  }
  statuses = {
    Active     = "active"
    Leave      = "active" # or "suspended", to end access during leave
    Terminated = "left"
  }
  roles = { "MRI Tech" = "Imaging Technologist", RN = "Registered Nurse" }

  # No export has Avara's permissions, so they are decided here.
  admins         = ["amara.diallo@clinic.example"]
  study_managers = ["Radiologist", "Imaging Technologist"]
}

output "report" {
  value     = avara_staff.viewer.report
  sensitive = true
}
