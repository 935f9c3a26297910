package limit

import "testing"

func TestOrATenth(t *testing.T) {
	for people, want := range map[int]int{0: 5, 59: 5, 60: 6, 1000: 100} {
		if got := OrATenth(DefaultRemovals, people); got != want {
			t.Errorf("of %d people: got %d, want %d", people, got, want)
		}
	}
}

func TestSummary(t *testing.T) {
	excess := Excess{Most: 1, People: []string{"Ada", "Ben"}, Would: "lose access"}
	if got, want := excess.Summary(), "2 people would lose access, and the limit is 1"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
