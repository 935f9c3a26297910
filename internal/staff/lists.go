package staff

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/roster/suggest"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

// Terraform plans again during an apply, and tells the second plan nothing of the first.
// So a plan is refused if its input has changed since the refresh that both follow.
var (
	errFileChanged = errors.New("the file has changed since the plan was made, or since the last refresh; plan again, without -refresh=false")
	errDayChanged  = errors.New("a start or end date has passed since the plan was made, or since the last refresh; plan again, without -refresh=false")
)

// List is one staff list, and how to read it.
type List struct {
	Path    string
	MaxAge  time.Duration // 0 for no limit
	Options roster.Options
}

func (l List) name() string {
	return l.Options.ExtraList
}

// ListError is an error in one list.
type ListError struct {
	Name string // "" for the main list
	Err  error
}

func (e *ListError) Error() string { return e.Err.Error() }
func (e *ListError) Unwrap() error { return e.Err }

// Lists is what a run has read of all its lists.
type Lists struct {
	lists             []reconcile.List
	permissionColumns map[string][]string // for the memory
	attention         []string
}

// ReadLists reads every list as of now. A row's problem holds that row, and any other is a *ListError.
func (c Config) ReadLists(memory Memory) (Lists, error) {
	read := Lists{permissionColumns: map[string][]string{}}
	var nobody []error
	rows := 0
	for _, list := range c.Lists {
		export, err := read.add(list, memory, c.Zone)
		if rows += len(export.Entries); err == nil && rows > roster.MaxEntries {
			err = fmt.Errorf("with this one, the lists have %d rows, and avara_staff takes at most %d in all", rows, roster.MaxEntries)
		}
		if err != nil {
			return Lists{}, &ListError{list.name(), err}
		}
		nobody = append(nobody, export.Nobody)
	}
	// Once the job has a memory, it is for the limits to say whether everyone can have left.
	if memory.IsEmpty() && !slices.Contains(nobody, nil) {
		return Lists{}, &ListError{Err: suggest.Explain(nobody[0])}
	}
	return read, nil
}

func (read *Lists) add(list List, memory Memory, zone *time.Location) (export roster.Export, err error) {
	now := time.Now()
	file, err := open(list.Path)
	if err == nil {
		err = file.check(list, memory, now)
	}
	if err != nil {
		return export, err
	}
	known, isKnown := memory.PermissionColumns[list.name()]
	isNew := memory.IsEmpty() || !isKnown && list.name() != ""
	if isNew && list.Options.AreUnset() {
		if err := file.neededOptions(list.Options, now.In(zone)); err != nil {
			return export, err
		}
	}
	if export, err = file.read(list.Options, now.In(zone)); err != nil {
		return export, err
	}

	// A heading such as "Level" may mean anything, so a new one decides nothing until the configuration says so.
	read.permissionColumns[list.name()] = []string{}
	for _, field := range slices.Sorted(maps.Keys(export.UnnamedPermissions)) {
		if heading := export.UnnamedPermissions[field]; !isKnown || slices.Contains(known, vocab.HeadingKey(heading)) {
			read.permissionColumns[list.name()] = append(read.permissionColumns[list.name()], vocab.HeadingKey(heading))
		} else {
			list.Options.IgnoredFields = append(list.Options.IgnoredFields, field)
			read.attention = append(read.attention, newColumn(list.name(), field, heading))
		}
	}
	if len(list.Options.IgnoredFields) > 0 {
		export, err = file.read(list.Options, now.In(zone))
	}
	if err == nil && !file.readsAlikeOn(memory.RefreshedAt.In(zone), now.In(zone), list.Options, export) {
		err = errDayChanged
	}
	read.lists = append(read.lists, reconcile.List{Name: list.name(), Entries: export.Entries})
	return export, err
}

func newColumn(list, field, heading string) string {
	which, columns := "The list", "columns"
	if list != "" {
		which, columns = "The list "+list, "its columns"
	}
	return words.Printable(fmt.Sprintf("%s has a new column, %s, which the job ignores. "+
		"If it gives %s in Avara, add %[3]s = %[2]s to %[4]s. If not, add %[3]s = null.", which, roster.Quote(heading), field, columns))
}

// file is an export as it was read from disk.
type file struct {
	content  []byte
	modified time.Time
}

func open(path string) (file, error) {
	switch info, err := os.Stat(path); {
	case errors.Is(err, fs.ErrNotExist):
		absolute, _ := filepath.Abs(path)
		return file{}, fmt.Errorf("there is no file at %s; check the path, and that the export has run", absolute)
	case err != nil:
		return file{}, err
	case !info.Mode().IsRegular():
		return file{}, errors.New("this is a folder or a device, not a file; give the path of the export itself")
	default:
		content, err := readAtMost(path, table.MaxBytes+1) // The reader refuses that one byte.
		return file{content, info.ModTime()}, err
	}
}

func readAtMost(path string, bytes int64) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return io.ReadAll(io.LimitReader(f, bytes))
}

func (f file) hash() string {
	return fmt.Sprintf("%x", sha256.Sum256(f.content))
}

// check refuses a file that HR's export has stopped replacing, or has replaced since the refresh.
func (f file) check(list List, memory Memory, now time.Time) error {
	switch refreshed := memory.FileHashes[list.Path]; {
	case list.MaxAge > 0 && now.Sub(f.modified) > list.MaxAge:
		return fmt.Errorf("the file was last modified at %s, which is longer ago than max_age allows (%g hours); check that the export still runs",
			f.modified.UTC().Format(timeLayout), list.MaxAge.Hours())
	case refreshed != "" && refreshed != f.hash():
		return errFileChanged
	default:
		return nil
	}
}

// read reads the list as of a day.
func (f file) read(options roster.Options, day time.Time) (roster.Export, error) {
	options.HoldProblems = true
	export, err := roster.ReadEntries(f.content, onDay(options, day))
	return export, suggest.Explain(err)
}

// onDay sets the day on which the list is read.
func onDay(options roster.Options, day time.Time) roster.Options {
	if options.TimeZone == "" {
		day = day.In(roster.DefaultZone)
	}
	options.Today = day.Format(time.DateOnly)
	return options
}

// readsAlikeOn reports whether everyone stood on the day of the refresh where today's export has them.
func (f file) readsAlikeOn(refreshed, today time.Time, options roster.Options, export roster.Export) bool {
	if refreshed.IsZero() || onDay(options, refreshed).Today == onDay(options, today).Today {
		return true
	}
	then, err := f.read(options, refreshed)
	return err == nil && slices.EqualFunc(then.Entries, export.Entries, func(a, b roster.Entry) bool {
		return a.Row == b.Row && a.Standing == b.Standing && a.Problem == b.Problem
	})
}

// neededOptions returns an error with the options to paste, if rows would be held for lack of them,
// or the reason why the file cannot be read at all.
func (f file) neededOptions(options roster.Options, day time.Time) error {
	export, err := roster.ReadEntries(f.content, onDay(options, day))
	if options.ExtraList == "" {
		err = cmp.Or(err, export.Nobody)
	}
	if _, hasProblems := errors.AsType[*roster.Error](err); !hasProblems {
		return err // Reading it again would take as long to give the same error.
	}
	return suggest.Options(err)
}
