package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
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

// result is what an apply did.
type result struct {
	Changes   []string `json:"changes"`
	Attention []string `json:"attention"`

	errors string
	writes int
}

func (d *demo) hasAccess(email string) bool {
	return d.Sandbox.Person(sandbox.Viewer, email).HasAccess()
}

// apply prints the changes and the attention, or else the errors.
func (d *demo) apply(ctx context.Context) (r result, _ error) {
	if err := d.Write("staff.csv", d.export); err != nil {
		return r, err
	}
	fmt.Println("$ terraform apply")
	output, err := d.Command(ctx, "apply", "-auto-approve", "-json").Output()
	r.writes = len(sandbox.Writes(d.Sandbox.TakeRequests()))
	if err != nil {
		r.errors = errorsIn(output)
		printWrapped(r.errors, "  │ ", "  │ ")
		return r, err
	}
	if err := d.readState(ctx, &r); err != nil {
		return r, err
	}
	printList("changes", r.Changes)
	printList("attention", r.Attention)
	return r, nil
}

func (d *demo) readState(ctx context.Context, into *result) error {
	var state struct {
		Values struct {
			Root struct {
				Resources []struct{ Values json.RawMessage }
			} `json:"root_module"`
		}
	}
	output, err := d.Command(ctx, "show", "-json").Output()
	if err := errors.Join(err, json.Unmarshal(output, &state)); err != nil {
		return fmt.Errorf("reading the state: %w", err)
	}
	return json.Unmarshal(state.Values.Root.Resources[0].Values, into)
}

// errorsIn reads Terraform's -json output.
func errorsIn(output []byte) (text string) {
	for line := range bytes.Lines(output) {
		var message struct {
			Diagnostic struct{ Severity, Summary, Detail string }
		}
		if json.Unmarshal(line, &message) == nil && message.Diagnostic.Severity == "error" {
			text += "Error: " + message.Diagnostic.Summary + "\n\n" + message.Diagnostic.Detail
		}
	}
	return text
}

func printList(name string, sentences []string) {
	if len(sentences) > 0 {
		fmt.Printf("  %s:\n", name)
	}
	for _, sentence := range sentences {
		printWrapped(sentence, "    + ", "      ")
	}
}

func printWrapped(text, first, rest string) {
	fmt.Println(first + strings.ReplaceAll(wordwrap.WrapString(text, lineWidth), "\n", "\n"+rest))
}
