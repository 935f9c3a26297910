data "avara_users" "admins" {
  level = "admin"
}

output "admins" {
  value = data.avara_users.admins.users[*].email
}
