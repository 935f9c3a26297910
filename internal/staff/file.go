package staff

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/roster/suggest"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// File is an export as it was read from disk.
type File struct {
	content  []byte
	modified time.Time
}

// Open reads an export.
func Open(path string) (File, error) {
	switch info, err := os.Stat(path); {
	case errors.Is(err, fs.ErrNotExist):
		absolute, _ := filepath.Abs(path)
		return File{}, fmt.Errorf("there is no file at %s; check the path, and that the export has run", absolute)
	case err != nil:
		return File{}, err
	case !info.Mode().IsRegular():
		return File{}, errors.New("this is a folder or a device, not a file; give the path of the export itself")
	default:
		content, err := readAtMost(path, table.MaxBytes+1) // The reader refuses that one byte.
		return File{content, info.ModTime()}, err
	}
}

func readAtMost(path string, bytes int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, bytes))
}

// Hash changes whenever the content does.
func (f File) Hash() string {
	sum := sha256.Sum256(f.content)
	return hex.EncodeToString(sum[:])
}

// CheckAge refuses a file that HR's export has stopped replacing. A limit of 0 is none.
func (f File) CheckAge(limit time.Duration, now time.Time) error {
	if age := now.Sub(f.modified); limit > 0 && age > limit {
		return fmt.Errorf("the file was last modified at %s, which is longer ago than max_age allows (%g hours); check that the export still runs", f.modified.UTC().Format(timeLayout), limit.Hours())
	}
	return nil
}

// Entries reads the list. A row's problem holds that row, and any other is an error.
func (f File) Entries(options roster.Options) ([]roster.Entry, error) {
	options.HoldProblems = true
	export, err := roster.ReadEntries(f.content, options)
	return export.Entries, suggest.Explain(cmp.Or(err, export.Nobody))
}

// NeededOptions returns an error with the options to paste, if rows would be held for lack of them,
// or the reason why the file cannot be read at all.
func (f File) NeededOptions() error {
	export, err := roster.ReadEntries(f.content, roster.Options{})
	err = cmp.Or(err, export.Nobody)
	if _, hasProblems := errors.AsType[*roster.Error](err); !hasProblems {
		return err // Entries would take as long again to give the same error.
	}
	return suggest.Options(err)
}
