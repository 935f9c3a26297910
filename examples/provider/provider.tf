terraform {
  required_providers {
    avara = { source = "avara-community/avara" }
  }
}

# The key comes from the AVARA_API_KEY environment variable.
provider "avara" {
  request_timeout = "30s"
}
