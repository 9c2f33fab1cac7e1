// Package prometheus reads range queries from the HTTP API of a Prometheus server,
// and hands them on as JSON Lines, which package dataset reads like any other input.
package prometheus

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"strconv"
	"strings"
	"time"
)

// Config says how to reach a server.
type Config struct {
	URL string
	// Secret, if not nil, is asked before each request, so that it can be rotated. It is
	// the password of User if there is one, and otherwise a bearer token.
	Secret func() (string, error)
	User   string
	// CAFile has the certificates to trust in place of the system's.
	CAFile string
	// Timeout is for one request, and MaxReply the most bytes in its answer.
	Timeout  time.Duration
	MaxReply int64
	// AcceptPartial takes an answer that the server warns is incomplete.
	AcceptPartial bool
}

// A Client asks one server.
type Client struct {
	Config
	endpoint *url.URL
	http     *http.Client
}

// NewClient checks a configuration. No error repeats the URL, which might hold a secret.
func NewClient(config Config) (*Client, error) {
	base, err := url.Parse(config.URL)
	if err != nil || base.Host == "" || base.Scheme != "http" && base.Scheme != "https" {
		return nil, errors.New("the address of Prometheus must be a URL such as http://localhost:9090")
	}
	if base.User != nil {
		return nil, errors.New("the URL must not hold a user or password, which any process could see; give them apart")
	}
	base.Path = strings.TrimSuffix(strings.TrimSuffix(strings.TrimRight(base.Path, "/"), "/query_range"), "/api/v1")
	transport := &http.Transport{Proxy: http.ProxyFromEnvironment, ForceAttemptHTTP2: true, IdleConnTimeout: time.Minute}
	if config.CAFile != "" {
		certificates, err := os.ReadFile(config.CAFile)
		if err != nil {
			return nil, err
		}
		transport.TLSClientConfig = &tls.Config{RootCAs: x509.NewCertPool()}
		if !transport.TLSClientConfig.RootCAs.AppendCertsFromPEM(certificates) {
			return nil, fmt.Errorf("%s holds no certificate in PEM form", config.CAFile)
		}
	}
	c := &Client{Config: config, endpoint: base.JoinPath("api/v1/query_range")}
	c.http = &http.Client{Transport: transport, CheckRedirect: c.checkRedirect}
	return c, nil
}

// String names the server without any parameters of its URL.
func (c *Client) String() string { return c.endpoint.Scheme + "://" + c.endpoint.Host }

// Close drops the idle connections.
func (c *Client) Close() { c.http.CloseIdleConnections() }

var errRedirects = errors.New("it redirects without end")

// checkRedirect is stricter than net/http, which would pass the secret to a subdomain,
// another port or a connection without TLS.
func (c *Client) checkRedirect(next *http.Request, earlier []*http.Request) error {
	const mostRedirects = 10
	if next.URL.Scheme != c.endpoint.Scheme || next.URL.Host != c.endpoint.Host {
		next.Header.Del("Authorization")
		next.Header.Del("Referer")
	}
	if len(earlier) >= mostRedirects {
		return errRedirects
	}
	return nil
}

// A failure is a request that gave no whole answer.
type failure struct {
	text      string
	transient bool          // the same request may yet succeed
	tooLarge  bool          // a shorter range may
	wait      time.Duration // as the server asked
}

func (f *failure) Error() string { return f.text }

// ask makes one request.
func (c *Client) ask(ctx context.Context, query string, g Grid) (*reply, error) {
	ctx, stop := context.WithTimeout(ctx, c.Timeout)
	defer stop()
	request, err := c.request(ctx, query, g)
	if err != nil {
		return nil, err
	}
	secrets, err := c.authorise(request)
	if err != nil {
		return nil, err
	}
	answer, failed := c.exchange(request)
	hide := func(text string) string { // a server may quote what it was sent
		for _, secret := range secrets {
			text = strings.ReplaceAll(text, secret, "<secret>")
		}
		return fmt.Sprintf("%.400s", text)
	}
	if failed != nil {
		failed.text = hide(failed.text)
		return nil, failed
	}
	for _, remarks := range [][]string{answer.Warnings, answer.Infos} {
		for i := range remarks {
			remarks[i] = hide(remarks[i])
		}
	}
	return answer, nil
}

func (c *Client) request(ctx context.Context, query string, g Grid) (*http.Request, error) {
	const longestURL = 4000
	seconds := func(milliseconds int64) string { return strconv.FormatFloat(float64(milliseconds)/1000, 'f', -1, 64) }
	target, form := *c.endpoint, c.endpoint.Query()
	form.Set("query", query)
	form.Set("start", seconds(g.Start))
	form.Set("end", seconds(g.At(g.Points-1)))
	form.Set("step", strconv.FormatInt(g.Step, 10)+"ms")
	form.Set("timeout", strconv.FormatInt(c.Timeout.Milliseconds(), 10)+"ms")
	encoded := form.Encode()
	if len(encoded) <= longestURL { // a redirect would lose the body of a POST
		target.RawQuery = encoded
		return http.NewRequestWithContext(ctx, http.MethodGet, target.String(), nil)
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, target.String(), strings.NewReader(encoded))
	if err == nil {
		request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	}
	return request, err
}

// authorise returns the forms in which the request now holds the secret.
func (c *Client) authorise(request *http.Request) (secrets []string, err error) {
	if c.Secret == nil {
		return nil, nil
	}
	secret, err := c.Secret()
	switch {
	case err != nil:
		return nil, err
	case secret == "" || strings.ContainsFunc(secret, func(r rune) bool { return r < ' ' }):
		return nil, errors.New("the token or password must be one line, and not empty")
	case c.User == "":
		request.Header.Set("Authorization", "Bearer "+secret)
		return []string{secret}, nil
	}
	request.SetBasicAuth(c.User, secret)
	return []string{base64.StdEncoding.EncodeToString([]byte(c.User + ":" + secret)), secret}, nil
}

func (c *Client) exchange(request *http.Request) (*reply, *failure) {
	response, err := c.http.Do(request)
	if err != nil {
		return nil, c.unreachable(err)
	}
	defer response.Body.Close()
	body, err := io.ReadAll(io.LimitReader(response.Body, c.MaxReply+1))
	switch {
	case err != nil:
		return nil, c.unreachable(err)
	case int64(len(body)) > c.MaxReply:
		return nil, &failure{text: fmt.Sprintf("its reply is beyond the limit of %d bytes", c.MaxReply), tooLarge: true}
	}
	answer, failed := decodeReply(response.StatusCode, body, c.AcceptPartial)
	if seconds, err := strconv.Atoi(response.Header.Get("Retry-After")); err == nil && failed != nil {
		failed.wait = time.Duration(min(seconds, 60)) * time.Second
	}
	return answer, failed
}

func (c *Client) unreachable(err error) *failure {
	if inner, ok := errors.AsType[*url.Error](err); ok {
		err = inner.Err // without the URL
	}
	if errors.Is(err, context.DeadlineExceeded) {
		return &failure{text: fmt.Sprintf("it did not answer within %v", c.Timeout), transient: true}
	}
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	return &failure{text: err.Error(), transient: !cmp.Or(untrusted, errors.Is(err, errRedirects), errors.Is(err, http.ErrSchemeMismatch))}
}
