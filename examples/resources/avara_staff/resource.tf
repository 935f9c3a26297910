resource "avara_staff" "autoscribe" {
  product = "autoscribe"
  file    = "${path.module}/staff.csv"
  max_age = "72h"

  columns   = { employee_id = "File Number", clinic_role = "Job Title", end_date = "Last Day" }
  only      = { Department = ["Imaging"] }
  roles     = { "MRI Tech" = "Imaging Technologist" }
  time_zone = "America/Los_Angeles"

  admins         = ["amara.diallo@clinic.example"]
  report_writers = ["Radiologist"]
  exempt         = ["support@vendor.example"]
}

output "log" {
  value     = avara_staff.autoscribe.log_csv
  sensitive = true
}
