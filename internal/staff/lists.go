package staff

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/roster/suggest"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

// ListError is an error in one list.
type ListError struct {
	Name string // "" for the main list
	Err  error
}

// Summary says which list cannot be used.
func (e ListError) Summary() string {
	if e.Name == "" {
		return "Cannot use the staff list"
	}
	return "Cannot use the staff list " + strconv.Quote(e.Name)
}

// ListErrors has the error of each list that has one.
type ListErrors []ListError

func (errs ListErrors) Error() string {
	var texts []string
	for _, e := range errs {
		texts = append(texts, e.Summary()+": "+words.Punctuate(e.Err.Error()))
	}
	return strings.Join(texts, "\n\n")
}

func (errs ListErrors) has(name string) bool {
	return slices.ContainsFunc(errs, func(e ListError) bool { return e.Name == name })
}

// lists is what a run has read of all its lists.
type lists struct {
	readAt    time.Time
	usable    []reconcile.List
	inTrouble ListErrors // missing, unreadable or too old
	attention []string

	memory   map[string]ListMemory // by name
	mainList Content

	rows           int
	nobody         []error  // for each usable list: why it has nobody who is current, or nil
	missingColumns []string // the headings in PeopleColumns that no usable list has
}

// readLists reads every list as of a time. A row's problem holds that row, and any other puts its list in trouble.
func (c Config) readLists(files files, memory Memory, now time.Time) lists {
	read := lists{readAt: now, memory: map[string]ListMemory{}, missingColumns: c.PeopleColumns}
	for _, list := range c.Lists {
		list.Options.Today = c.day(now)
		list.Options.PeopleColumns = c.PeopleColumns
		list.Options.InviteDaysBefore = c.InviteDaysBefore
		err := read.add(c, list, files[list.Path], memory)
		if err != nil {
			read.inTrouble = append(read.inTrouble, ListError{list.name(), err})
		}
	}

	main := files[c.Lists[0].Path]
	read.mainList = memory.MainList.after(main, c.day(now))
	staleness := c.staleness(main, read.mainList, now)
	if staleness != "" {
		read.attention = append(read.attention, staleness)
	}
	for _, heading := range read.missingColumns {
		read.attention = append(read.attention, missingColumn(heading))
	}
	return read
}

func (read *lists) add(config Config, list List, file file, memory Memory) error {
	if file.err != nil {
		return file.err
	}
	if file.isTooOld(list, read.readAt) {
		return tooOldError{file.Modified, list.MaxAge}
	}
	known, isKnown := config.recall(list, memory.Lists)
	list.Options.Known = known.layout()

	_, hasKnownName := memory.Lists[list.name()]
	isNewExtraList := list.name() != "" && !hasKnownName
	isNew := memory.Credential == "" || isNewExtraList
	if isNew && list.Options.AreUnset() {
		err := file.neededOptions(list.Options)
		if err != nil {
			return err
		}
	}
	export, err := file.read(list.Options)
	if err != nil {
		return err
	}
	learned := ListMemory{Path: list.Path, Sheet: export.Layout.Sheet, DateOrder: export.Layout.DateOrder}

	// A heading such as "Level" may mean anything, so a new one decides nothing until the configuration says so.
	for _, field := range slices.Sorted(maps.Keys(export.UnnamedPermissions)) {
		heading := export.UnnamedPermissions[field]
		if !isKnown || slices.Contains(known.PermissionColumns, vocab.HeadingKey(heading)) {
			learned.PermissionColumns = append(learned.PermissionColumns, vocab.HeadingKey(heading))
		} else {
			list.Options.IgnoredFields = append(list.Options.IgnoredFields, field)
			read.attention = append(read.attention, newColumn(list.name(), field, heading))
		}
	}
	if len(list.Options.IgnoredFields) > 0 {
		export, err = file.read(list.Options)
		if err != nil {
			return err
		}
	}
	return read.accept(list.name(), export, learned)
}

func (read *lists) accept(name string, export roster.Export, learned ListMemory) error {
	read.rows += len(export.Entries)
	if read.rows > roster.MaxEntries {
		return fmt.Errorf("with this one, the lists have %d rows, and avara_staff takes at most %d in all", read.rows, roster.MaxEntries)
	}
	read.usable = append(read.usable, reconcile.List{Name: name, Entries: export.Entries})
	read.memory[name] = learned
	read.nobody = append(read.nobody, export.Nobody)
	read.missingColumns = slices.DeleteFunc(slices.Clone(read.missingColumns), func(heading string) bool {
		return !slices.Contains(export.MissingPeopleColumns, heading)
	})
	return nil
}

// checkUsable returns the errors that fail a plan outright. Those are the ones that someone
// is there to correct, as they have just changed the configuration. Any other only stops the run.
func (read lists) checkUsable(config Config, last State) error {
	isFatal := func(e ListError) bool {
		list, _ := config.list(e.Name)
		_, isTooOld := errors.AsType[tooOldError](e.Err)
		isNewlyUnreadable := !isTooOld && !last.Config.has(list)
		return last.IsEmpty() || isNewlyUnreadable || errors.Is(e.Err, errFileChanged)
	}
	switch {
	case slices.ContainsFunc(read.inTrouble, isFatal):
		return read.inTrouble
	case len(read.inTrouble) > 0:
		return nil
	// Once the job has a memory, it is for the limits to say whether everyone can have left.
	case last.IsEmpty() && !slices.Contains(read.nobody, nil):
		return ListErrors{{Err: suggest.Explain(read.nobody[0])}}
	}
	for _, heading := range read.missingColumns {
		if !slices.Contains(last.Config.PeopleColumns, heading) {
			return ListErrors{{Err: errors.New(missingColumn(heading))}}
		}
	}
	return nil
}

func missingColumn(heading string) string {
	return words.Printable(fmt.Sprintf("No list has the column %s, which is in people_columns. Correct the heading, or take it out.", roster.Quote(heading)))
}

func newColumn(list, field, heading string) string {
	which := "The list"
	columns := "columns"
	if list != "" {
		which = "The list " + list
		columns = "its columns"
	}
	return words.Printable(fmt.Sprintf("%s has a new column, %s, which the job ignores. "+
		"If it gives %s in Avara, add %[3]s = %[2]s to %[4]s. If not, add %[3]s = null.", which, roster.Quote(heading), field, columns))
}

func (f file) read(options roster.Options) (roster.Export, error) {
	options.HoldProblems = true
	export, err := roster.ReadEntries(f.content, options)
	return export, suggest.Explain(err)
}

// neededOptions returns an error with the options to paste, if rows would be held for lack of them,
// or the reason why the file cannot be read at all.
func (f file) neededOptions(options roster.Options) error {
	export, err := roster.ReadEntries(f.content, options)
	if options.ExtraList == "" {
		err = cmp.Or(err, export.Nobody)
	}
	_, hasProblems := errors.AsType[*roster.Error](err)
	if !hasProblems {
		return err // Reading it again would take as long to give the same error.
	}
	return suggest.Options(err)
}
