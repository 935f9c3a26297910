run "nothing_needs_attention" {
  command = plan # The default, apply, changes the clinic.

  assert {
    condition     = length(avara_staff.viewer.attention) == 0
    error_message = join("\n", avara_staff.viewer.attention)
  }
}
