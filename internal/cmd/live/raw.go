package main

import (
	"context"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/client"
)

const rawConflictRetries = 2

// raw sends a request that the client never would. The status is 0 if there is no reply.
func (t *trial) raw(ctx context.Context, method, path, body string) (status int, reply string) {
	for retries := 0; ; retries++ {
		status, reply = t.rawAttempt(ctx, method, path, body)
		if status != http.StatusConflict || retries == rawConflictRetries || client.Sleep(ctx, time.Second) != nil {
			return status, reply
		}
	}
}

func (t *trial) rawAttempt(ctx context.Context, method, path, body string) (status int, reply string) {
	ctx, cancel := context.WithTimeout(ctx, client.DefaultTimeout)
	defer cancel()
	req, err := http.NewRequestWithContext(ctx, method, strings.TrimRight(t.config.BaseURL, "/")+"/v1/viewer"+path, strings.NewReader(body))
	if err != nil {
		return 0, ""
	}
	req.Header.Set("Authorization", "Bearer "+t.config.APIKey)
	req.Header.Set("Content-Type", "application/json")
	resp, err := t.config.Transport.RoundTrip(req)
	if err != nil {
		return 0, ""
	}
	defer resp.Body.Close()
	content, _ := io.ReadAll(resp.Body)
	return resp.StatusCode, string(content)
}
