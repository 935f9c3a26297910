package roster

import (
	"strconv"

	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
)

// checkAcrossRows returns one member for each address.
func (l *List) checkAcrossRows(people []person, found *problems) []Member {
	var members []Member
	firstRow := map[string]int{}
	for _, p := range people {
		if first, repeated := firstRow[p.Email]; repeated && p.Email != "" {
			found.add(p.row, l.Column(vocab.Email), repeatedAddress, p.Email, strconv.Itoa(first))
			continue
		}
		firstRow[p.Email] = p.row.Number
		members = append(members, p.Member)
	}
	return members
}
