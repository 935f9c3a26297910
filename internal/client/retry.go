package client

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"strconv"
	"time"
)

const (
	minBackoff = 500 * time.Millisecond
	maxBackoff = 8 * time.Second
	maxWait    = 5 * time.Minute

	// A 409 on a write is a lock time-out or a refusal, and only a retry tells
	// which. Refusals are routine, so they get no more retries than in Avara's SDKs.
	maxConflictRetries = 2

	shouldRetryHeader = "X-Should-Retry"
)

func (e *exchange) shouldRetry(ctx context.Context, resp *http.Response, err error) (bool, error) {
	if err == nil && resp.StatusCode/100 == 2 {
		return false, nil
	}
	if ctx.Err() != nil {
		return false, ctx.Err()
	}
	mayRepeat := !e.request.sendsEmail || !e.unclear
	if err != nil {
		return mayRepeat && !errors.Is(err, errReplyTooLarge) && !isCertificateError(err), nil
	}
	stillConflicts := resp.StatusCode == http.StatusConflict && e.request.isWrite() && e.conflicts > maxConflictRetries
	if !isTransient(resp) || stillConflicts {
		return false, nil
	}
	if wait, asked := askedWait(resp.Header); asked && wait > maxWait {
		return false, waitTooLong{wait}
	}
	return mayRepeat, nil
}

func isCertificateError(err error) bool {
	_, ok := errors.AsType[*tls.CertificateVerificationError](err)
	return ok
}

func isTransient(resp *http.Response) bool {
	switch resp.Header.Get(shouldRetryHeader) {
	case "true":
		return true
	case "false":
		return false
	default:
		return resp.StatusCode == http.StatusRequestTimeout ||
			resp.StatusCode == http.StatusConflict ||
			resp.StatusCode == http.StatusTooManyRequests ||
			resp.StatusCode >= http.StatusInternalServerError
	}
}

type waitTooLong struct{ wait time.Duration }

func (w waitTooLong) Error() string {
	return fmt.Sprintf("Avara asks for a wait of %s, and the provider waits five minutes at most; try again later", w.wait.Round(time.Second))
}

func (waitTooLong) Unwrap() error {
	return ErrDoNotRetry
}

// backoff is the wait that the server asked for, or else an exponential one with jitter.
func backoff(shortest, longest time.Duration, retries int, resp *http.Response) time.Duration {
	if resp != nil {
		if wait, asked := askedWait(resp.Header); asked {
			return wait
		}
	}
	wait := min(shortest<<min(retries, 10), longest)
	return wait - rand.N(wait/4)
}

func askedWait(header http.Header) (time.Duration, bool) {
	if wait, ok := parseWait(header.Get("Retry-After-Ms"), time.Millisecond); ok {
		return wait, true
	}
	if wait, ok := parseWait(header.Get("Retry-After"), time.Second); ok {
		return wait, true
	}
	date, err := http.ParseTime(header.Get("Retry-After"))
	wait := time.Until(date)
	return wait, err == nil && wait > 0
}

func parseWait(text string, unit time.Duration) (time.Duration, bool) {
	const noOverflow = 1e9
	count, err := strconv.ParseFloat(text, 64)
	return time.Duration(min(count, noOverflow) * float64(unit)), err == nil && count >= 0
}
