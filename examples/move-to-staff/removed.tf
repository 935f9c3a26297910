removed {
  from = avara_invitation.staff

  lifecycle {
    destroy = false # Everyone keeps their access.
  }
}
