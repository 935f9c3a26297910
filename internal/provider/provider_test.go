package provider

import (
	"fmt"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

func TestAccProvider_badSettings(t *testing.T) {
	c := newClinic(t, sandbox.Readings{})
	with := func(setting string) string {
		return invitationConfig() + fmt.Sprintf("provider \"avara\" {\n%s\n}\n", setting)
	}
	c.run(
		resource.TestStep{Config: with(fmt.Sprintf("base_url = %q", c.url)), ExpectError: says("API key is missing", "api_key", "AVARA_API_KEY")},
		resource.TestStep{Config: with(`base_url = "http://clinic.example"`), ExpectError: says("Invalid base_url", "must use https")},
		resource.TestStep{Config: with(`request_timeout = "60"`), ExpectError: says("Invalid request_timeout", `"90s"`)},
		resource.TestStep{Config: invitationConfig() + providerBlock(c.url, "sk_wrong"), ExpectError: says("HTTP 401", "api_key", "AVARA_API_KEY")},
	)
}

func TestAccProvider_settingsUnknownUntilApply(t *testing.T) {
	c := newClinic(t, sandbox.Readings{})
	c.run(resource.TestStep{
		Config: invitationConfig() + fmt.Sprintf(`
resource "terraform_data" "vault" { input = { url = "%s/", key = " %s\n" } }
provider "avara" {
  base_url = terraform_data.vault.output.url
  api_key  = terraform_data.vault.output.key
}
`, c.url, sandbox.DefaultKey),
		ConfigStateChecks: expect(c.stands(1, true)),
	})
}
