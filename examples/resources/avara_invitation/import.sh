# By address, in any case
terraform import avara_invitation.amara amara.diallo@clinic.example

# By invitation ID or user ID
terraform import avara_invitation.amara inv_0f1e2d3c4b5a69788796a5b4c3d2e1f0
terraform import avara_invitation.amara usr_0f1e2d3c4b5a69788796a5b4c3d2e1f0

# From AutoScribe
terraform import avara_invitation.amara_reports autoscribe/amara.diallo@clinic.example
