package sandbox

import (
	"encoding/json"
	"fmt"
	"html"
	"io"
	"net/http"
	"net/url"
	"time"
)

// Route names an endpoint of either product.
type Route string

// The API's ten endpoints.
const (
	Invite           Route = "POST /users"
	ListInvitations  Route = "GET /users/invitations"
	GetInvitation    Route = "GET /users/invitations/{id}"
	UpdateInvitation Route = "PATCH /users/invitations/{id}"
	RevokeInvitation Route = "POST /users/invitations/revoke"
	ListUsers        Route = "GET /users"
	GetUser          Route = "GET /users/{id}"
	UpdateUser       Route = "PATCH /users/{id}"
	DeactivateUser   Route = "POST /users/revoke-access"
	ReactivateUser   Route = "POST /users/reactivate"
)

const maxBodyBytes = 1 << 20

// input is a parsed API request.
type input struct {
	id    string
	query url.Values
	body  Fields
	fault Fault
}

// output is an answer: a body, or an error's message.
type output struct {
	status  int
	body    Fields
	message string
}

func ok(body Fields) output {
	return output{status: http.StatusOK, body: body}
}

func failed(status int, message string) output {
	return output{status: status, message: message}
}

func (s *Sandbox) routeAPI(p *product, prefix string) {
	for route, handle := range map[Route]func(input) output{
		Invite: p.invite, ListInvitations: p.listInvitations, GetInvitation: p.getInvitation,
		UpdateInvitation: p.updateInvitation, RevokeInvitation: p.revokeInvitation,
		ListUsers: p.listUsers, GetUser: p.getUser, UpdateUser: p.updateUser,
		DeactivateUser: p.deactivateUser, ReactivateUser: p.reactivateUser,
	} {
		var method, path string
		_, _ = fmt.Sscan(string(route), &method, &path)
		s.mux.HandleFunc(method+" "+prefix+path, func(w http.ResponseWriter, r *http.Request) {
			body, err := io.ReadAll(io.LimitReader(r.Body, maxBodyBytes))
			if err != nil {
				return
			}
			time.Sleep(time.Duration(s.latency.Load()))
			out, fault := s.answer(route, handle, r, body)
			if fault.Reply != nil {
				fault.Reply(w, r)
				return
			}
			s.write(w, out)
		})
	}
}

func (s *Sandbox) answer(route Route, handle func(input) output, r *http.Request, body []byte) (output, Fault) {
	s.mu.Lock()
	defer s.mu.Unlock()

	record := Request{Method: r.Method, Path: r.URL.Path, Query: r.URL.RawQuery, Body: string(body)}
	// A lock comes first, so that it does not use up a fault.
	if s.lockTimesOut(r, record) {
		record.Status = http.StatusConflict
		s.requests = append(s.requests, record)
		return failed(record.Status, lockMessage), Fault{}
	}

	var out output
	fault := s.takeFault(route)
	in := input{id: r.PathValue("id"), query: r.URL.Query(), fault: fault}
	switch {
	case fault.Reply != nil && !fault.After:
	case s.overLimit():
		out = failed(http.StatusTooManyRequests, "rate limit exceeded")
	case !s.authorized(r):
		out = failed(http.StatusUnauthorized, "invalid API key")
	case r.Method == http.MethodGet:
		out = handle(in)
	case r.Header.Get("Content-Type") != "application/json" || json.Unmarshal(body, &in.body) != nil || in.body == nil:
		out = failed(http.StatusBadRequest, "the body must be a JSON object, sent as application/json")
	default:
		delete(in.body, fault.IgnoreField)
		out = handle(in)
	}

	if fault.Reply == nil {
		record.Status = out.status
	}
	s.requests = append(s.requests, record)
	return out, fault
}

func (s *Sandbox) authorized(r *http.Request) bool {
	return r.Header.Get("Authorization") == "Bearer "+s.config.Key
}

func (s *Sandbox) overLimit() bool {
	if time.Since(s.second) >= time.Second {
		s.second, s.inSecond = time.Now(), 0
	}
	s.inSecond++
	return s.config.RateLimit > 0 && s.inSecond > s.config.RateLimit
}

func (s *Sandbox) write(w http.ResponseWriter, out output) {
	if out.status == http.StatusTooManyRequests {
		w.Header().Set("Retry-After", "1")
	}
	switch {
	case out.body != nil:
		reply(w, out.status, string(encode(out.body)))
	case s.config.ErrorBody == "list":
		reply(w, out.status, string(encode(Fields{"message": encode([]string{out.message})})))
	case s.config.ErrorBody == "text":
		reply(w, out.status, out.message)
	case s.config.ErrorBody == "html":
		reply(w, out.status, "<html><body>"+html.EscapeString(out.message)+"</body></html>")
	default:
		reply(w, out.status, string(encode(Fields{"message": text(out.message)})))
	}
}

func reply(w http.ResponseWriter, status int, body string) {
	if json.Valid([]byte(body)) {
		w.Header().Set("Content-Type", "application/json")
	}
	w.WriteHeader(status)
	_, _ = fmt.Fprintln(w, body)
}
