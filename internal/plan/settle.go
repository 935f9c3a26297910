package plan

import (
	"context"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
)

// settle waits for the other half of a possible handover, and returns it if this is its destroy.
// The destroy has to know before its plan is returned, as nothing else reaches the apply.
func (k *check) settle(ctx context.Context) (promised *lifecycle.Handover) {
	out, in := k.resource.outgoing, k.resource.incoming
	k.calls.AwaitPartner(ctx, func() (settled bool) {
		k.locked(func() {
			destroyWaits := out != nil && out.open && !out.paired
			createWaits := in != nil && !in.paired && (in.found.Status != directory.Uninvited || in.needsHandover())
			settled = !destroyWaits && !createWaits
		})
		return settled || k.applying.Load()
	})

	k.mu.Lock()
	defer k.mu.Unlock()
	if out != nil {
		out.open, promised = false, out.handover
	}
	for _, finding := range k.unpaired {
		overtaken := promised != nil
		if finding.Kind != Removal {
			overtaken = in.described
		}
		if !overtaken && !k.applying.Load() {
			k.report(finding)
		}
	}
	return promised
}
