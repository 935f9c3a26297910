data "avara_invitation" "amara" {
  email = "amara.diallo@clinic.example"
}

output "amara_has_joined" {
  value = data.avara_invitation.amara.status == "accepted"
}
