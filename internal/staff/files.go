package staff

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// Without max_age, the main list needs attention once it has looked abandoned for this many days.
const (
	mostDaysUnmodified = 30
	mostDaysUnchanged  = 90
)

var errFileChanged = errors.New("the file has changed since the plan was made, or since the last refresh; plan again, without -refresh=false")

// FileStamp is what a file was like. It is empty for one that could not be opened. Its JSON is part of the state format.
type FileStamp struct {
	Hash     string    `json:"hash,omitempty"`
	Modified time.Time `json:"modified,omitzero"`
}

// file is an export as it was read from disk.
type file struct {
	FileStamp
	content []byte
	err     error
}

// files holds files by path.
type files map[string]file

// openFiles reads each list's file, and compares it with what the last refresh saw.
func openFiles(config Config, refresh Refresh) files {
	opened := files{}
	for _, list := range config.Lists {
		file := open(list.Path)
		stamp, wasSeen := refresh.Files[list.Path]
		switch {
		case wasSeen && stamp.Hash != file.Hash:
			file.err = errFileChanged
		case wasSeen:
			file.Modified = stamp.Modified // An apply may run in another checkout than its plan.
		}
		opened[list.Path] = file
	}
	return opened
}

func (f files) stamps() map[string]FileStamp {
	stamps := map[string]FileStamp{}
	for path, file := range f {
		stamps[path] = file.FileStamp
	}
	return stamps
}

func open(path string) file {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		absolute, _ := filepath.Abs(path)
		return file{err: fmt.Errorf("there is no file at %s; check the path, and that the export has run", absolute)}
	case err != nil:
		return file{err: err}
	case !info.Mode().IsRegular():
		return file{err: errors.New("this is a folder or a device, not a file; give the path of the export itself")}
	}
	content, err := readAtMost(path, table.MaxBytes+1) // The reader refuses that one byte.
	if err != nil {
		return file{err: err}
	}
	stamp := FileStamp{Hash: fmt.Sprintf("%x", sha256.Sum256(content)), Modified: info.ModTime()}
	return file{FileStamp: stamp, content: content}
}

func readAtMost(path string, bytes int64) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return io.ReadAll(io.LimitReader(f, bytes))
}

func (f file) isTooOld(list List, now time.Time) bool {
	return f.err == nil && list.MaxAge > 0 && now.Sub(f.Modified) > list.MaxAge
}

// tooOldError is for a file that HR's export has stopped replacing.
type tooOldError struct {
	modified time.Time
	maxAge   time.Duration
}

func (e tooOldError) Error() string {
	return fmt.Sprintf("the file was last modified at %s, which is longer ago than max_age allows (%g hours); check that the export still runs",
		e.modified.UTC().Format(timeLayout), e.maxAge.Hours())
}

// Content is what the main list holds, and since when. Its JSON is part of the state format.
type Content struct {
	Hash  string `json:"hash"`
	Since string `json:"since"` // as 2026-09-30
}

func (c Content) after(f file, today string) Content {
	if f.err != nil || f.Hash == c.Hash {
		return c
	}
	return Content{Hash: f.Hash, Since: today}
}

// staleness says why a main list without max_age looks abandoned, or returns "".
func (c Config) staleness(f file, content Content, now time.Time) string {
	const advice = "Check that the export still runs. If the list may be that old, set max_age."
	switch {
	case c.Lists[0].MaxAge > 0:
		return ""
	case c.day(f.Modified.AddDate(0, 0, mostDaysUnmodified)) < c.day(now):
		return fmt.Sprintf("The main list was last modified on %s, over %d days ago. %s", c.day(f.Modified), mostDaysUnmodified, advice)
	case content.Since <= c.day(now.AddDate(0, 0, -mostDaysUnchanged)):
		return fmt.Sprintf("The main list has not changed since %s, for %d days or more. %s", content.Since, mostDaysUnchanged, advice)
	default:
		return ""
	}
}
