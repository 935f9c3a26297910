package e2e

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/base64"
	"encoding/pem"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

const (
	// Go bypasses a proxy for loopback hosts, so the API needs a name. Only the
	// test's proxy sees it, and nothing resolves it.
	apiHost    = "avara.example"
	proxyLogin = "terraform:pr0xy-secret"
)

// issueCertificate returns a certificate for apiHost, and the new CA that signed it, in PEM.
func (w workspace) issueCertificate() (tls.Certificate, string) {
	w.t.Helper()
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	w.check(err)
	expiry := time.Now().Add(time.Hour)
	ca := &x509.Certificate{Subject: pkix.Name{CommonName: "Clinic CA"}, NotAfter: expiry, IsCA: true, BasicConstraintsValid: true}
	caDER, err := x509.CreateCertificate(rand.Reader, ca, ca, key.Public(), key)
	w.check(err)
	leafDER, err := x509.CreateCertificate(rand.Reader, &x509.Certificate{DNSNames: []string{apiHost}, NotAfter: expiry}, ca, key.Public(), key)
	w.check(err)
	return tls.Certificate{Certificate: [][]byte{leafDER}, PrivateKey: key}, string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: caDER}))
}

// tunnelTo is a proxy that asks for proxyLogin, and connects apiHost to a local address.
func tunnelTo(t *testing.T, address string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if r.Method != http.MethodConnect || r.Host != apiHost+":443" {
			t.Errorf("the proxy got %s %s", r.Method, r.Host)
			return
		}
		if r.Header.Get("Proxy-Authorization") != "Basic "+base64.StdEncoding.EncodeToString([]byte(proxyLogin)) {
			w.WriteHeader(http.StatusProxyAuthRequired)
			return
		}
		server, err := new(net.Dialer).DialContext(r.Context(), "tcp", address)
		if err != nil {
			t.Error(err)
			return
		}
		defer server.Close()
		client, _, err := http.NewResponseController(w).Hijack()
		if err != nil {
			t.Error(err)
			return
		}
		defer client.Close()
		_, _ = io.WriteString(client, "HTTP/1.1 200 OK\r\n\r\n")
		go func() { _, _ = io.Copy(client, server) }()
		_, _ = io.Copy(server, client)
	}
}

// failingApply returns the output of an apply that must fail, with its lines joined.
func (w workspace) failingApply() string {
	w.t.Helper()
	output, err := w.Run(w.t.Context(), "apply", "-auto-approve")
	if err == nil {
		w.t.Fatalf("the apply succeeded: %s", output)
	}
	return strings.Join(strings.Fields(output), " ")
}

// Go reads the proxy and CA variables once, so each setting needs a process of its own.
func TestAccProxyAndCompanyCA(t *testing.T) {
	if runtime.GOOS == "darwin" || runtime.GOOS == "windows" {
		t.Skip("only the system's certificate store can add a CA")
	}
	w := newWorkspace(t, sandbox.Readings{}, examples+"provider/provider.tf", examples+"resources/avara_invitation/resource.tf")
	w.check(w.Write("retries_override.tf", `provider "avara" { max_retries = 0 }`))
	certificate, ca := w.issueCertificate()
	w.check(w.Write("ca.pem", ca))

	api := httptest.NewUnstartedServer(w.Sandbox)
	api.EnableHTTP2, api.TLS = true, &tls.Config{Certificates: []tls.Certificate{certificate}}
	api.Config.ErrorLog = log.New(io.Discard, "", 0) // One handshake is meant to fail.
	api.StartTLS()
	defer api.Close()
	proxy := httptest.NewServer(tunnelTo(t, api.Listener.Addr().String()))
	defer proxy.Close()
	proxyAddress := proxy.Listener.Addr().String()

	w.Env = append(w.Env, "AVARA_BASE_URL=https://"+apiHost, "NO_PROXY=", "no_proxy=", "HTTPS_PROXY=http://terraform:wr0ng@"+proxyAddress)
	output := w.failingApply()
	if w.expect(output, "the proxy at "+proxyAddress+" refused the connection with HTTP 407"); strings.Contains(output, "wr0ng") {
		t.Errorf("the proxy's password is in: %s", output)
	}

	w.Env = append(w.Env, "HTTPS_PROXY=http://"+proxyLogin+"@"+proxyAddress)
	if w.expect(w.failingApply(), "certificate signed by unknown authority"); len(w.Sandbox.Requests()) > 0 {
		t.Errorf("an untrusted server got %v", w.Sandbox.Requests())
	}

	w.Env = append(w.Env, "SSL_CERT_FILE="+filepath.Join(w.Dir, "ca.pem"))
	if w.run("apply -auto-approve"); len(w.Sandbox.Emails()) != 2 {
		t.Errorf("emails: %v", w.Sandbox.Emails())
	}
}
