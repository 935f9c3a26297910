package directory

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// alwaysHasMore is an Avara whose lists end only by giving no cursor.
type alwaysHasMore struct{ *sandbox.Sandbox }

func (a alwaysHasMore) RoundTrip(r *http.Request) (*http.Response, error) {
	resp, err := a.Sandbox.RoundTrip(r)
	if err != nil {
		return nil, err
	}
	body := bytes.ReplaceAll(must(io.ReadAll(resp.Body)), []byte(`"hasMore":false`), []byte(`"hasMore":true`))
	resp.Body = io.NopCloser(bytes.NewReader(body))
	return resp, nil
}

func (a alwaysHasMore) directory() *Directory {
	return New(must(client.New(client.Config{BaseURL: "http://localhost", APIKey: sandbox.DefaultKey, Transport: a})), profile.Viewer, ListDelay)
}

func withUsers(count int) alwaysHasMore {
	s := sandbox.New(sandbox.Config{})
	for i := range count {
		must(0, s.Add(sandbox.Viewer, historyAddress(i), "", sandbox.Accept))
	}
	time.Sleep(time.Hour)
	return alwaysHasMore{s}
}

func TestShortPageWithoutACursorEndsAList(t *testing.T) {
	for _, count := range []int{0, 3, 99, 150} {
		t.Run(fmt.Sprint(count), func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				avara := withUsers(count)
				if everyone, err := avara.directory().Everyone(t.Context(), []Status{Accepted}); err != nil || len(everyone) != count {
					t.Errorf("Everyone: %d users, %v", len(everyone), err)
				}
				if accounts, err := avara.directory().Accounts(t.Context(), nil); err != nil || len(accounts) != count {
					t.Errorf("Accounts: %d accounts, %v", len(accounts), err)
				}
			})
		})
	}
}

func TestFullPageWithoutACursorIsCutShort(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		_, err := withUsers(client.PageSize).directory().Everyone(t.Context(), nil)
		if err == nil || !strings.Contains(err.Error(), "still incomplete") {
			t.Errorf("got %v", err)
		}
	})
}

func TestShortPageWithoutACursorProvesNobodyAbsent(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		avara, omitted, deactivated := withUsers(3), historyAddress(0), historyAddress(1)
		known := must(avara.directory().Accounts(t.Context(), nil))
		avara.Inject(sandbox.Fault{Route: sandbox.ListUsers, Omit: omitted})
		must(0, avara.Trigger(sandbox.Viewer, deactivated, sandbox.Deactivate))

		accounts := must(avara.directory().Accounts(t.Context(), known))
		var refreshed []Person
		for _, person := range known {
			refreshed = append(refreshed, must(avara.directory().Refresh(t.Context(), person)))
		}
		for reader, people := range map[string][]Person{"Accounts": accounts, "Refresh": refreshed} {
			for address, want := range map[string]Status{omitted: Accepted, deactivated: Deactivated} {
				if got := bestStatus(people, address); got != want {
					t.Errorf("%s says that %s is %s, want %s", reader, address, got, want)
				}
			}
		}
	})
}
