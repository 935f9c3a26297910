package main

import (
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

func TestClinicID(t *testing.T) {
	const other = "5a4db0c5-0000-4000-8000-000000000002"
	for want, args := range map[string][]string{sandbox.DefaultClinicID: nil, other: {"-clinic-id", other}} {
		url, stop, err := start(append(args, "-listen", "127.0.0.1:0"))
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(stop)
		call(t, http.MethodPost, url+"/sandbox/add/amara.diallo@clinic.example")
		if list := call(t, http.MethodGet, url+"/v1/viewer/users/invitations"); !strings.Contains(list, `"clinicId":"`+want+`"`) {
			t.Errorf("with %q, the invitations are %s", args, list)
		}
	}
}

func call(t *testing.T, method, url string) string {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, url, nil)
	if err != nil {
		t.Fatal(err)
	}
	request.Header.Set("Authorization", "Bearer "+sandbox.DefaultKey)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil {
		t.Fatal(err)
	}
	return string(body)
}
