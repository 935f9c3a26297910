removed {
  from = avara_invitation.staff

  lifecycle {
    destroy = false # Without this, everyone loses access.
  }
}
