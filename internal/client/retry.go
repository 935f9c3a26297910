package client

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strconv"
	"sync"
	"time"

	"golang.org/x/time/rate"
)

const (
	minBackoff = 500 * time.Millisecond
	maxBackoff = 8 * time.Second
	maxWait    = 5 * time.Minute

	// A 409 on a write means either a lock time-out or a refusal, and only a retry tells which.
	// Refusals are common, so a 409 is retried just twice, as in Avara's SDKs.
	maxConflictRetries = 2

	shouldRetryHeader = "X-Should-Retry"
)

// transientStatuses are retried, as is every 5xx.
var transientStatuses = []int{http.StatusRequestTimeout, http.StatusConflict, http.StatusTooManyRequests}

func (e *exchange) shouldRetry(ctx context.Context, resp *http.Response, err error) (bool, error) {
	if err == nil && resp.StatusCode/100 == 2 {
		return false, nil
	}
	if ctx.Err() != nil {
		return false, ctx.Err()
	}
	mayRepeat := !e.sendsEmail || !e.unclear
	if err != nil {
		_, badCertificate := errors.AsType[*tls.CertificateVerificationError](err)
		return mayRepeat && !badCertificate && !errors.Is(err, errReplyTooLarge), nil
	}
	stillConflicts := resp.StatusCode == http.StatusConflict && e.isWrite() && e.conflicts > maxConflictRetries
	if !isTransient(resp) || stillConflicts {
		return false, nil
	}
	if wait, asked := askedWait(resp.Header); asked && wait > maxWait {
		//nolint:staticcheck // Avara is a name.
		return false, fmt.Errorf("Avara asks for a wait of %s, and the provider waits five minutes at most; %w", wait.Round(time.Second), ErrDoNotRetry)
	}
	return mayRepeat, nil
}

func isTransient(resp *http.Response) bool {
	if told := resp.Header.Get(shouldRetryHeader); told == "true" || told == "false" {
		return told == "true"
	}
	return slices.Contains(transientStatuses, resp.StatusCode) || resp.StatusCode >= http.StatusInternalServerError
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

const (
	slowDown = 0.7  // multiplies the pace after a 429
	speedUp  = 1.01 // multiplies the pace after each success

	// In requests per second. The first stands in for the measured pace if a 429 comes early in a run.
	lowestFirstPace = 5.0
	lowestPace      = 0.2
)

// pacer spaces the requests of a run. Avara publishes no rate limit, so the
// pacer adapts: a 429 pauses all requests and lowers the rate, which then slowly rises.
type pacer struct {
	limiter *rate.Limiter
	ceiling rate.Limit

	mu          sync.Mutex
	pausedUntil time.Time
	slowedAt    time.Time
	lastSecond  []time.Time // when requests were served
}

func newPacer(requestsPerSecond float64) *pacer {
	ceiling := cmp.Or(rate.Limit(requestsPerSecond), rate.Inf)
	return &pacer{limiter: rate.NewLimiter(ceiling, 1), ceiling: ceiling}
}

func (p *pacer) wait(ctx context.Context) error {
	for {
		if err := Sleep(ctx, p.pause()); err != nil {
			return err
		}
		if err := p.limiter.Wait(ctx); err != nil {
			return err
		}
		if p.pause() <= 0 {
			return nil
		}
	}
}

func (p *pacer) pause() time.Duration {
	p.mu.Lock()
	defer p.mu.Unlock()
	return time.Until(p.pausedUntil)
}

func (p *pacer) served() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.lastSecond = append(p.servedLately(), time.Now())
	if pace := p.limiter.Limit(); pace < p.ceiling {
		p.limiter.SetLimit(min(pace*speedUp, p.ceiling))
	}
}

// throttled records a 429 for a request sent at the given time.
func (p *pacer) throttled(sent time.Time, wait time.Duration) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if until := time.Now().Add(wait); wait <= maxWait && until.After(p.pausedUntil) {
		p.pausedUntil = until
	}
	// Concurrent requests get their 429s together, which counts as one slowdown.
	if !sent.After(p.slowedAt) {
		return
	}
	p.slowedAt = time.Now()
	measured := max(float64(len(p.servedLately())), lowestFirstPace)
	pace := max(slowDown*min(float64(p.limiter.Limit()), measured), lowestPace)
	p.limiter.SetLimit(min(rate.Limit(pace), p.ceiling))
}

func (p *pacer) servedLately() []time.Time {
	for len(p.lastSecond) > 0 && time.Since(p.lastSecond[0]) > time.Second {
		p.lastSecond = p.lastSecond[1:]
	}
	return p.lastSecond
}

// Sleep waits, unless the context ends first.
func Sleep(ctx context.Context, wait time.Duration) error {
	if wait > 0 {
		select {
		case <-time.After(wait):
		case <-ctx.Done():
		}
	}
	return ctx.Err()
}
