package sandbox

import (
	"cmp"
	"io"
	"net/http"
)

// routeControls adds the routes that simulate people and the dashboard.
func (s *Sandbox) routeControls() {
	s.mux.HandleFunc("GET /sandbox/emails", func(w http.ResponseWriter, _ *http.Request) {
		reply(w, http.StatusOK, string(encode(s.Emails())))
	})
	s.mux.HandleFunc("GET /sandbox/requests", func(w http.ResponseWriter, _ *http.Request) {
		reply(w, http.StatusOK, string(encode(s.Requests())))
	})
	// The address is in the path because a query would read its + as a space.
	s.mux.HandleFunc("POST /sandbox/{event}/{email}", func(w http.ResponseWriter, r *http.Request) {
		out := succeeded()
		if err := s.control(r); err != nil {
			out = failed(http.StatusBadRequest, err.Error())
		}
		s.write(w, out)
	})
}

func (s *Sandbox) control(r *http.Request) error {
	body, err := io.ReadAll(io.LimitReader(r.Body, maxBodyBytes))
	if err != nil {
		return err
	}
	productName, email := cmp.Or(r.URL.Query().Get("product"), Viewer), r.PathValue("email")
	switch event := r.PathValue("event"); event {
	case "add":
		return s.Add(productName, email, string(body))
	case "edit":
		return s.Edit(productName, email, string(body))
	default:
		return s.Trigger(productName, email, Event(event))
	}
}
