data "avara_clinic_roles" "all" {}

output "nursing_roles" {
  value = [for role in data.avara_clinic_roles.all.roles : role if strcontains(role, "Nurse")]
}
