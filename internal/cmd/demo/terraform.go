package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"os"
	"path"
	"strings"

	"github.com/mitchellh/go-wordwrap"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

const lineWidth = 96

// demo is a workspace and the export that the next apply reads.
type demo struct {
	*harness.Workspace
	export string
}

type result struct {
	diagnostics string
	writes      []sandbox.Request
}

// message is a line of Terraform's -json output.
type message struct {
	Type       string `json:"type"`
	Text       string `json:"@message"`
	Diagnostic struct {
		Detail string `json:"detail"`
	} `json:"diagnostic"`
}

func (d *demo) addExample(name string) error {
	content, err := os.ReadFile("examples/" + name)
	if err != nil {
		return err
	}
	return d.Write(path.Base(name), string(content))
}

func (d *demo) editExport(from, to string) {
	fmt.Printf("In the export, %q becomes %q.\n\n", from, to)
	d.export = strings.Replace(d.export, from, to, 1)
}

func (d *demo) hasAccess(email string) bool {
	return d.Sandbox.Person(sandbox.Viewer, email).HasAccess()
}

// apply prints the plan's changes, the diagnostics, and the writes that reached the API.
func (d *demo) apply(ctx context.Context) (result, error) {
	if err := d.Write("staff.csv", d.export); err != nil {
		return result{}, err
	}
	fmt.Println("$ terraform apply")
	cmd := d.Command(ctx, "apply", "-auto-approve", "-json")
	cmd.Stderr = os.Stderr
	output, runErr := cmd.Output()

	r := result{writes: sandbox.Writes(d.Sandbox.TakeRequests())}
	for line := range bytes.Lines(output) {
		var m message
		if err := json.Unmarshal(line, &m); err != nil {
			return r, errors.Join(runErr, fmt.Errorf("reading Terraform's output: %w", err))
		}
		switch text := m.Text + "\n" + m.Diagnostic.Detail + "\n"; {
		case m.Type == "planned_change" && runErr == nil, m.Type == "change_summary" && strings.HasPrefix(m.Text, "Apply"):
			fmt.Println(" ", m.Text)
		case m.Type == "diagnostic" && !strings.Contains(r.diagnostics, text) && (runErr == nil || strings.HasPrefix(m.Text, "Error")):
			r.diagnostics += text
			for line := range strings.Lines(wordwrap.WrapString(text, lineWidth)) {
				fmt.Print("  │ ", line)
			}
		}
	}
	printWrites(r.writes)
	return r, runErr
}

func printWrites(writes []sandbox.Request) {
	fmt.Printf("\nWrites that reached the API: %d\n", len(writes))
	for _, write := range writes {
		if write.Method == http.MethodPatch {
			fmt.Println(" ", write.Method, write.Path, write.Body)
		} else {
			fmt.Println(" ", write.Method, write.Path)
		}
	}
}
