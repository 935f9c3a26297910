list "avara_invitation" "clinic" {
  provider = avara
  limit    = 100000 # Terraform stops at 100 unless told otherwise.

  config {
    status = ["sent", "accepted"]
  }
}
