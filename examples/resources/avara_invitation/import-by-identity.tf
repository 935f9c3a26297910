import {
  to = avara_invitation.amara_reports
  identity = {
    product = "autoscribe"
    user_id = "usr_0f1e2d3c4b5a69788796a5b4c3d2e1f0"
  }
}
