package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	codeBlock = regexp.MustCompile("(?s)```.*?```")
	link      = regexp.MustCompile(`\]\((https://github\.com/avara-community/terraform-provider-avara/blob/main/)?([^)#:]*)(?:#([^)]*))?\)`)
	heading   = regexp.MustCompile(`(?m)^#+ (.*)$|<a id="(.*?)"`)
)

// The registry serves the index page at docs, with no slash, and nothing outside
// that folder. So no relative link from or to the index works both there and on GitHub.
func TestDocsLinks(t *testing.T) {
	const root = "../../"
	pages, _ := filepath.Glob(root + "docs/*/*.md")
	count := 0
	for _, page := range slices.Concat(pages, []string{root + "docs/index.md", root + "README.md", root + "CONTRIBUTING.md", root + "CHANGELOG.md"}) {
		for _, match := range link.FindAllStringSubmatch(prose(t, page), -1) {
			count++
			isAbsolute, target, anchor := match[1] != "", page, match[3]
			if isAbsolute {
				target = root + match[2]
			} else if match[2] != "" {
				target = filepath.ToSlash(filepath.Join(filepath.Dir(page), match[2]))
			}
			worksInRegistry := isAbsolute || target == page || slices.Contains(pages, page) && slices.Contains(pages, target)
			switch _, err := os.Stat(target); {
			case err != nil:
				t.Errorf("%s: %v", page, err)
			case strings.Contains(page, "docs/") && !worksInRegistry:
				t.Errorf("%s: the link to %s would break in the registry", page, match[2])
			case anchor != "" && !slices.Contains(anchors(t, target), anchor):
				t.Errorf("%s: %s has no heading for #%s", page, target, anchor)
			}
		}
	}
	if count == 0 {
		t.Error("no link was found")
	}
}

func prose(t *testing.T, path string) string {
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return codeBlock.ReplaceAllString(string(content), "")
}

func anchors(t *testing.T, path string) (all []string) {
	for _, match := range heading.FindAllStringSubmatch(prose(t, path), -1) {
		all = append(all, regexp.MustCompile(`[^\w-]`).ReplaceAllString(strings.ReplaceAll(strings.ToLower(match[1]+match[2]), " ", "-"), ""))
	}
	return all
}
