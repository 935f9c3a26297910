data "avara_access_review" "viewer" {
  dormant_days = 60
  depends_on   = [avara_staff.viewer]
}

# Marked sensitive so that plans and job logs do not print everyone's details.
output "access_review_csv" {
  value     = data.avara_access_review.viewer.csv
  sensitive = true
}
