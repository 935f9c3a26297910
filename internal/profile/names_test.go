package profile

import "testing"

func TestSameName(t *testing.T) {
	for _, tc := range []struct {
		a, b string
		want bool
	}{
		{"José", "JOSE", true}, {"Jose\u0301 ", "José", true}, {"Nguyễn", "Nguyen", true}, {"Łukasz", "lukasz", true},
		{"Søren", "Soren", true}, {"Strauß", "STRAUSS", true}, {"O’Neil", "O'Neil", true}, {"İpek", "Ipek", true},
		{"Julia", "Jorge", false}, {"Ana", "Anna", false}, {"Ana", "", false}, {"कुमार", "कमार", false},
	} {
		if got := SameName(tc.a, tc.b); got != tc.want {
			t.Errorf("%q and %q: got %t", tc.a, tc.b, got)
		}
	}
}
