data "avara_access_review" "audit" {
  expected     = ["amara.diallo@clinic.example", "chloe.martin@clinic.example"]
  dormant_days = 60
}

output "findings" {
  value = {
    for person in data.avara_access_review.audit.people :
    person.email => person.findings if length(person.findings) > 0
  }
}
