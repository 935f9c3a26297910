package words

import "testing"

func TestPhrases(t *testing.T) {
	letters := []string{"a", "b", "c"}
	for _, tc := range [][2]string{
		{People(0), "0 people"},
		{People(1), "1 person"},
		{List(letters, 3), "a, b, c"},
		{List(letters, 2), "a, b and 1 more"},
		{Bullets(Abridge(letters, 1)), "- a\n- and 2 more"},
		{CSV([][]string{{"a@b", "x; y", "=1", "x; -1", ` "＋1`, "\t@"}}), "a@b,x; y,'=1,x;' -1,\"' \"\"＋1\",'\t@\n"},
		{Bullets(letters), "- a\n- b\n- c"},
	} {
		if tc[0] != tc[1] {
			t.Errorf("got %q, want %q", tc[0], tc[1])
		}
	}
}
