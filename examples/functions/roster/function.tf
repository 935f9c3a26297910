locals {
  staff = provider::avara::roster(filebase64("${path.module}/staff.csv"))
}

output "imaging_department" {
  value = [for person in local.staff : person.email if person.extra.department == "Imaging"]
}
