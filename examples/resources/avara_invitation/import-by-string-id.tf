import {
  to = avara_invitation.amara
  id = "amara.diallo@clinic.example"
}
