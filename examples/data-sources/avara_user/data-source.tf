data "avara_user" "amara" {
  email = "amara.diallo@clinic.example"
}

output "amara_last_login" {
  value = data.avara_user.amara.last_login_at
}
