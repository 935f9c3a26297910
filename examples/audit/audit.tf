locals {
  day     = "2026-03-03" # in UTC
  periods = csvdecode(avara_staff.viewer.access_csv)
}

# Who had access on that day?
output "had_access" {
  sensitive = true
  value = keys({
    for p in local.periods : p.email => true...
    if timecmp(p.from, "${local.day}T23:59:59Z") <= 0 && timecmp(coalesce(p.to, "9999-12-31T00:00:00Z"), "${local.day}T00:00:00Z") >= 0
  })
}

# How long after their last day did each leaver keep it?
output "leavers" {
  sensitive = true
  value = [
    for p in local.periods : "${p.name}: last day ${p.end_date}, access until ${coalesce(p.to, "now")}"
    if p.end_date == "" ? false : timecmp(coalesce(p.to, plantimestamp()), "${p.end_date}T23:59:59Z") > 0
  ]
}
