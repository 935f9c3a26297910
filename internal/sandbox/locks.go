package sandbox

import "net/http"

const lockMessage = "timed out waiting for a lock"

// lockTimesOut applies the LockTimeouts reading: a request gets a 409 the first
// time the sandbox sees it. Any rule that locked it again could hit a retry,
// which cannot be told from an identical request sent in parallel.
func (s *Sandbox) lockTimesOut(r *http.Request, request Request) bool {
	if !s.config.LockTimeouts || !s.authorized(r) || s.lockedOnce[request] {
		return false
	}
	s.lockedOnce[request] = true
	return true
}
