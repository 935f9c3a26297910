package client

import (
	"context"
	"math"
	"sync"
	"time"

	"golang.org/x/time/rate"
)

const (
	slowDown = 0.7  // of the pace, after a 429
	speedUp  = 1.01 // of the pace, after each request served

	// A 429 at the start of a run comes before there is a rate to measure.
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
	ceiling := rate.Inf
	if requestsPerSecond > 0 {
		ceiling = rate.Limit(requestsPerSecond)
	}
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
	pace := math.Max(slowDown*min(float64(p.limiter.Limit()), measured), lowestPace)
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
