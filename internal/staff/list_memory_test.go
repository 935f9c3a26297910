package staff

import (
	"fmt"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

const lee = "lee@locums.example"

// withOnlyExtraList replaces the extra lists with one.
func (c *clinic) withOnlyExtraList(name, file, content string) {
	c.extraLists = []List{{Path: c.save(file, content), Options: roster.Options{ExtraList: name, DefaultRole: "Radiologist"}}}
}

func TestOneDateDoesNotTurnAListAround(t *testing.T) {
	for _, name := range []string{"locums", "renamed"} {
		onFakeClock(t, sandbox.Config{}, func(c *clinic) {
			const rows = "Email,First name,Last name,End date\n" + lee + ",Lee,Park,01/08/2000\nmo@locums.example,Mo,Diaz,"
			c.withOnlyExtraList("locums", "locums.csv", rows+"01/31/2000\n")
			c.apply(people(0, 1))
			c.expectAccess(lee, true)

			time.Sleep(10 * 24 * time.Hour)
			c.withOnlyExtraList(name, "locums.csv", rows+"31/01/2000\n")
			c.apply(people(0, 1))
			c.expectAccess(lee, false)
			c.expectAccess("mo@locums.example", true)
			c.expectReport(red, `"31/01/2000" is not a date in the order of this list`)
		})
	}
}

func TestAnUpgradeTakesTheOrderThatOneDateProves(t *testing.T) {
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		c.withOnlyExtraList("locums", "locums.csv", "Email,First name,Last name,Hire date,End date\n"+lee+",Lee,Park,12/31/1999,01/08/2000\n")
		c.apply(people(0, 1))
		c.Memory.Lists = map[string]ListMemory{"": {}, "locums": {}}
		if plan := c.plan(people(0, 1)); len(plan.Attention) > 0 {
			t.Error(plan.Attention)
		}
	})
}

func TestARenamedListKeepsItsPermissionColumns(t *testing.T) {
	const plain, withLevel = "Email,First name,Last name\n" + lee + ",Lee,Park\n", "Email,First name,Last name,Level\n" + lee + ",Lee,Park,Admin\n"
	for _, file := range []string{"locums.csv", "moved.csv"} {
		for first, level := range map[string]string{plain: "member", withLevel: "admin"} {
			onFakeClock(t, sandbox.Config{}, func(c *clinic) {
				c.withOnlyExtraList("locums", "locums.csv", first)
				c.apply(people(0, 1))
				for range 2 {
					c.withOnlyExtraList("agency", file, withLevel)
					attempts := c.apply(people(0, 1))
					if got := c.Person(sandbox.Viewer, lee).Profile.Text("level"); got != level || len(attempts) > 0 {
						t.Errorf("in %s, after %d changes, the level is %s and not %s", file, len(attempts), got, level)
					}
				}
			})
		}
	}
}

func TestAnOldSheetDoesNotReplaceAnEmptyReport(t *testing.T) {
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		header := []string{"Email", "First name", "Last name"}
		save := func(report, old [][]string) {
			book := excelize.NewFile()
			for name, rows := range map[string][][]string{"Sheet1": report, "1998": old} {
				_, err := book.NewSheet(name)
				c.check(err)
				for i, row := range rows {
					c.check(book.SetSheetRow(name, fmt.Sprint("A", i+1), &row))
				}
			}
			content, err := book.WriteToBuffer()
			c.check(err)
			c.withOnlyExtraList("locums", "locums.xlsx", content.String())
		}
		save([][]string{header, {lee, "Lee", "Park"}}, nil)
		c.apply(people(0, 1))

		save([][]string{{"The report will run again tonight"}}, [][]string{header, {"mo@locums.example", "Mo", "Diaz"}})
		plan := c.plan(people(0, 1))
		if plan.Stop == nil || len(plan.Changes) > 0 {
			t.Fatalf("the run is not stopped, or has the changes %q", plan.Sentences())
		}
		c.expectText(plan.Stop.Error(), `"Sheet1" held the staff list in the last run`)
	})
}
