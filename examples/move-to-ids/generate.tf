# Put this beside the for_each job to write moved.tf, then delete it.

locals {
  moved_blocks = join("", [
    for id, person in local.staff : replace(replace(<<-EOT
      moved {
        from = avara_invitation.staff[${jsonencode(person.email)}]
        to   = avara_invitation.staff[${jsonencode(id)}]
      }
    EOT
    , "$${", "$\u0024{"), "%%{", "%\u0025{") # so that no key is read as a template
    if person.email != "" && person.email != id
  ])
}
