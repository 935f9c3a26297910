package server

import (
	"context"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

// largeSetServer declares the access review's lists of addresses as sets. The
// framework compares each element of a set with every other, which takes minutes
// for 10,000. Sets and lists are the same on the wire, so it is given lists.
type largeSetServer struct{ listingServer }

func (s largeSetServer) GetProviderSchema(ctx context.Context, req *tfprotov6.GetProviderSchemaRequest) (*tfprotov6.GetProviderSchemaResponse, error) {
	resp, err := s.listingServer.GetProviderSchema(ctx, req)
	if err != nil || resp.DataSourceSchemas["avara_access_review"] == nil {
		return resp, err
	}
	for _, attribute := range resp.DataSourceSchemas["avara_access_review"].Block.Attributes {
		if list, ok := attribute.Type.(tftypes.List); ok {
			attribute.Type = tftypes.Set{ElementType: list.ElementType}
		}
	}
	return resp, nil
}
