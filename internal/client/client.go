// Package client calls Avara's HTTP API for users and invitations.
package client

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
	"time"

	"github.com/hashicorp/go-cleanhttp"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Defaults for Config.
const (
	DefaultBaseURL    = "https://api.avarasoftware.com"
	DefaultMaxRetries = 5
	DefaultTimeout    = 60 * time.Second
)

// Config holds a client's settings.
type Config struct {
	BaseURL           string
	APIKey            string
	UserAgent         string
	MaxRetries        int
	Timeout           time.Duration     // for each attempt
	RequestsPerSecond float64           // 0 for no cap
	Transport         http.RoundTripper // nil for the network
}

// Client is safe for concurrent use, and paces all its requests together.
type Client struct {
	config Config
	pacer  *pacer
}

// New returns a client, or says what is wrong with the key or the base URL.
func New(config Config) (*Client, error) {
	if err := errors.Join(CheckBaseURL(config.BaseURL), CheckAPIKey(config.APIKey)); err != nil {
		return nil, err
	}
	config.BaseURL = strings.TrimRight(config.BaseURL, "/")
	config.Timeout = cmp.Or(config.Timeout, DefaultTimeout)
	if config.Transport == nil {
		config.Transport = newTransport()
	}
	return &Client{config: config, pacer: newPacer(config.RequestsPerSecond)}, nil
}

// newTransport takes its proxy from HTTPS_PROXY and NO_PROXY, and trusts the system's CAs.
func newTransport() *http.Transport {
	transport := cleanhttp.DefaultPooledTransport()
	transport.MaxIdleConnsPerHost = transport.MaxIdleConns
	// For a proxy's refusal, net/http reports only the status text, which reads as if Avara had sent it.
	transport.OnProxyConnectResponse = func(_ context.Context, proxy *url.URL, _ *http.Request, resp *http.Response) error {
		if resp.StatusCode != http.StatusOK {
			return fmt.Errorf("the proxy at %s refused the connection with HTTP %s; check HTTPS_PROXY", proxy.Host, resp.Status)
		}
		return nil
	}
	return transport
}

// CheckBaseURL says why the key must not be sent to this URL. It never repeats
// the URL, which might hold a password.
func CheckBaseURL(baseURL string) error {
	parsed, err := url.Parse(baseURL)
	switch {
	case err != nil || parsed.Hostname() == "" || (parsed.Scheme != "https" && parsed.Scheme != "http"):
		return fmt.Errorf("the base URL must be a full URL, such as %s", DefaultBaseURL)
	case parsed.User != nil || strings.ContainsAny(baseURL, "?#"):
		return errors.New("the base URL must not contain a user name, a query or a fragment")
	case parsed.Scheme == "http" && !isLoopback(parsed.Hostname()):
		return errors.New("the base URL must use https unless it points at this machine, or the key would travel unencrypted")
	default:
		return nil
	}
}

func isLoopback(host string) bool {
	address, err := netip.ParseAddr(host)
	return host == "localhost" || err == nil && address.IsLoopback()
}

// CheckAPIKey says why a key cannot go into a header.
func CheckAPIKey(key string) error {
	switch {
	case key == "":
		return errors.New("the API key is missing")
	case strings.ContainsFunc(key, func(r rune) bool { return r <= ' ' || r > '~' }):
		return errors.New("the API key contains a space, a line break or a character outside ASCII")
	default:
		return nil
	}
}

// MaxRetries is how many times a request may be retried.
func (c *Client) MaxRetries() int {
	return c.config.MaxRetries
}

// Fingerprint identifies the key and base URL without revealing them.
func (c *Client) Fingerprint() string {
	sum := sha256.Sum256([]byte(c.config.BaseURL + "\n" + c.config.APIKey))
	return fmt.Sprintf("%x", sum[:8])
}

// API is the part of the API that belongs to one product.
type API struct {
	client  *Client
	product profile.Product
}

// For returns a product's API.
func (c *Client) For(product profile.Product) API {
	return API{client: c, product: product}
}

func (a API) path(rest string) string {
	if a.product == profile.AutoScribe {
		return "/v1/autoScribe" + rest
	}
	return "/v1/viewer" + rest
}
