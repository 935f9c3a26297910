locals {
  staff = provider::avara::roster(filebase64("${path.module}/staff.csv"))
}

output "imaging_department" {
  value = [for email, person in local.staff : email if person.extra.department == "Imaging"]
}
