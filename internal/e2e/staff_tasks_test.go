//go:build unix

package e2e

import (
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// shell runs a command of the guide in the workspace, with the CLI under test as terraform.
func (w workspace) shell(command string) string {
	w.t.Helper()
	bin := w.t.TempDir()
	w.check(os.Symlink(cli.CLI, filepath.Join(bin, "terraform")))
	shell := exec.CommandContext(w.t.Context(), "sh", "-c", command)
	shell.Dir, shell.Env = w.Dir, append(slices.Clone(w.Env), "PATH="+bin+":"+os.Getenv("PATH"))
	output, err := shell.CombinedOutput()
	if err != nil {
		w.t.Fatalf("%s: %v\n%s", command, err, output)
	}
	return string(output)
}

func TestAccExamples_lookUpAndManagers(t *testing.T) {
	const columns = `people_columns = ["Manager"]`
	w, list := newSheetWorkspace(t, sandbox.Readings{}, "ana bo cy di")
	w.copy(examples+"people/look-up", examples+"people/by-manager")
	w.addByHand("Vic", "Vendor", "vendor", accepted...)
	w.send(list.with("ana bo", "Manager", "Cho, Kim").with("cy", "Manager", "../../Zoë").with("bo", "Status", "Leave"))
	w.configure(staffResource(sandbox.Viewer, sheetArguments, columns), staffResource(sandbox.AutoScribe, sheetArguments, columns, `only = { ID = ["101"] }`))
	w.run(autoApply)

	const want = "autoscribe: 102,Bo Lind,bo@clinic.example,,none,They should have no access: only or except leaves out their row.,,,,,,,\n" +
		"viewer: 102,Bo Lind,bo@clinic.example,,none,They should have no access: status is Leave.,,,,,,,\n"
	if got := w.shell(`sh look-up "bo lind"`); got != want {
		t.Errorf("the look-up gives:\n%s", got)
	}

	w.shell("terraform show -json | python3 by-manager review")
	got := map[string]string{}
	files, err := os.ReadDir(filepath.Join(w.Dir, "review"))
	w.check(err)
	for _, file := range files {
		for _, line := range strings.Fields(strings.ReplaceAll(w.read(filepath.Join(w.Dir, "review", file.Name())), " ", ""))[1:] {
			cells := strings.Split(line, ",")
			got[file.Name()] += cells[0] + "/" + cells[2] + " "
		}
	}
	if !maps.Equal(got, map[string]string{
		"manager-cho-kim.csv": "autoscribe/AnaReyes viewer/AnaReyes ", "manager-zoë.csv": "viewer/CyMoss ", "no-manager.csv": "viewer/DiNovak viewer/VicVendor ",
	}) {
		t.Errorf("the files have %q", got)
	}
}

func TestAccExamples_accessReviewBesideStaff(t *testing.T) {
	w, list := newSheetWorkspace(t, sandbox.Readings{}, "ana bo")
	w.copy(examples + "access-review/review.tf")
	w.send(list.plus("cy").with("bo", "Status", "Terminated"))
	w.causes(autoApply, "closed bo", "invited cy")
	if review := w.run("output -raw access_review_csv"); !strings.Contains(review, at("ana")) || !strings.Contains(review, at("cy")) || strings.Contains(review, at("bo")) {
		t.Errorf("the review is: %s", review)
	}
}
