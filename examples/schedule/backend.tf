terraform {
  backend "s3" {
    bucket       = "your-private-bucket"
    key          = "avara.tfstate"
    region       = "us-west-2"
    encrypt      = true
    use_lockfile = true # from Terraform and OpenTofu 1.10
  }
}
