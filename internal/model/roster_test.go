package model

import (
	"encoding/base64"
	"fmt"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/avara-community/terraform-provider-avara/internal/provider"
	"github.com/avara-community/terraform-provider-avara/internal/provider/server"
)

// BenchmarkRoster includes the conversion to Terraform's values.
func BenchmarkRoster(b *testing.B) {
	for _, rows := range []int{10_000, 100_000} {
		var file strings.Builder
		file.WriteString("Email,First name,Last name,Role,Phone,Dashboard access,Department\n")
		for i := range rows {
			fmt.Fprintf(&file, "%s,Zoë,O'Neil,Radiologist,(555) 010-0123,yes,Imaging\n", staffAddress(i))
		}
		argument := must(tfprotov6.NewDynamicValue(tftypes.String, tftypes.NewValue(tftypes.String, base64.StdEncoding.EncodeToString([]byte(file.String())))))
		plugin := server.New(provider.New("test", provider.Settings{}), false)
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			for b.Loop() {
				resp := must(plugin.CallFunction(b.Context(), &tfprotov6.CallFunctionRequest{Name: "roster", Arguments: []*tfprotov6.DynamicValue{&argument}}))
				if resp.Error != nil {
					b.Fatal(resp.Error.Text)
				}
			}
		})
	}
}
