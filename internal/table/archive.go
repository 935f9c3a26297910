package table

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"net/url"
	"path"
	"slices"
	"strings"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// archive is a workbook's zip file. Its parts may have any names, and are found through relationships.
type archive map[string]*zip.File // by partName

func partName(name string) string {
	if unescaped, err := url.PathUnescape(name); err == nil {
		name = unescaped
	}
	return path.Join("/", strings.ToLower(strings.ReplaceAll(name, `\`, "/")))
}

func openArchive(file []byte) (archive, error) {
	reader, err := zip.NewReader(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		return nil, damagedWorkbook(err)
	}
	// The zip package refuses a part that is larger than its declared size.
	var size uint64
	parts := archive{}
	for _, part := range reader.File {
		if size += min(part.UncompressedSize64, MaxUnzippedBytes+1); size > MaxUnzippedBytes {
			return nil, fmt.Errorf("the workbook unzips to more than the limit of %d MiB; remove unused sheets and columns, or %s",
				MaxUnzippedBytes>>20, saveAsCSV)
		}
		parts[partName(part.Name)] = part
	}
	return parts, nil
}

// isEmpty is true for a part that is missing, or that has no bytes.
func (a archive) isEmpty(name string) bool {
	return a[name] == nil || a[name].UncompressedSize64 == 0
}

// open returns a decoder that has read the start of a part's root element.
func (a archive) open(name string) (*xml.Decoder, error) {
	if a[name] == nil {
		return nil, errors.New("its content is missing")
	}
	part, err := a[name].Open()
	if err != nil {
		return nil, err
	}
	defer part.Close()
	content, err := io.ReadAll(part)
	if err != nil {
		return nil, err
	}
	// A declaration in UTF-16 cannot be read until it is decoded.
	text := transform.NewReader(bytes.NewReader(content), unicode.BOMOverride(transform.Nop))
	decoder := xml.NewDecoder(text)
	decoder.CharsetReader = func(label string, input io.Reader) (io.Reader, error) {
		if strings.HasPrefix(strings.ToLower(label), "utf-16") {
			return input, nil
		}
		declared, err := htmlindex.Get(label)
		if err != nil {
			return nil, err
		}
		return declared.NewDecoder().Reader(input), nil
	}
	plain := xml.NewTokenDecoder(&plainMarkup{source: decoder})
	for {
		token, err := plain.Token()
		if _, isRoot := token.(xml.StartElement); isRoot || err != nil {
			return plain, err
		}
	}
}

func decodePart[T any](a archive, name string) (content T, err error) {
	decoder, err := a.open(name)
	if err == nil {
		err = decoder.DecodeElement(&content, &xml.StartElement{})
	}
	return content, err
}

// relationships are the parts that one part refers to.
type relationships struct{ byID, byKind map[string]relatedPart }

type relatedPart struct{ name, kind string }

// target returns the name of the part of a kind, or else its usual name.
func (r relationships) target(kind, usual string) string {
	return cmp.Or(r.byKind[kind].name, usual)
}

func (a archive) relationshipsOf(source string) (relationships, error) {
	found := relationships{map[string]relatedPart{}, map[string]relatedPart{}}
	folder, base := path.Split(source)
	name := folder + "_rels/" + base + ".rels"
	if a[name] == nil {
		return found, nil
	}
	content, err := decodePart[struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}](a, name)
	for _, r := range content.All {
		if !path.IsAbs(r.Target) {
			r.Target = folder + r.Target
		}
		part := relatedPart{name: partName(r.Target), kind: path.Base(r.Type)}
		found.byID[r.ID], found.byKind[part.kind] = part, part
	}
	return found, err
}

const (
	saveAsCSV      = `save the sheet as "CSV UTF-8" and pass that file`
	saveAsWorkbook = `open it in a spreadsheet program, save it as "Excel Workbook (.xlsx)" or "CSV UTF-8", and pass that file`
)

// otherFormatError explains a zip file that holds no .xlsx workbook. Each other format has a part that gives it away.
func (a archive) otherFormatError() error {
	for _, format := range []struct{ part, name string }{
		{"/meta-inf/manifest.xml", "an OpenDocument file (.ods)"},
		{"/xl/workbook.bin", "an Excel binary workbook (.xlsb)"},
		{"/index/document.iwa", "an Apple Numbers file (.numbers)"},
	} {
		if a[format.part] != nil {
			return fmt.Errorf("the file is %s; %s", format.name, saveAsWorkbook)
		}
	}
	return errors.New("the file is a zip archive or another kind of document, and not an .xlsx workbook; unzip it, or export the list as CSV or .xlsx")
}

// compoundFileError covers Office's old container, which holds both .xls files and encrypted workbooks.
func compoundFileError(file []byte) error {
	streamName := strings.Join(strings.Split("EncryptedPackage", ""), "\x00") // in UTF-16
	if bytes.Contains(file, []byte(streamName)) {
		return errors.New("the workbook is encrypted; remove its password or sensitivity label, or " + saveAsCSV)
	}
	return errors.New("the file is an old .xls workbook; " + saveAsWorkbook)
}

func damagedWorkbook(cause error) error {
	return fmt.Errorf("the workbook is damaged or cut short (%w); export it again, or %s", cause, saveAsWorkbook)
}

const (
	transitionalNamespace  = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
	strictNamespace        = "http://purl.oclc.org/ooxml/spreadsheetml/main"
	compatibilityNamespace = "http://schemas.openxmlformats.org/markup-compatibility/2006"
)

// plainMarkup gives a part's XML as ECMA-376 Part 3 has a reader without extensions
// see it: with nothing from another namespace, and with the fallback of alternate
// content in its place. What remains can be matched by its place and local name.
type plainMarkup struct {
	source *xml.Decoder
	root   xml.Name
}

// Token implements xml.TokenReader.
func (m *plainMarkup) Token() (xml.Token, error) {
	for {
		token, err := m.source.Token()
		switch element := token.(type) {
		case xml.StartElement:
			if m.root.Local == "" {
				m.root = element.Name
			}
			if m.isOwn(element.Name) {
				return xml.StartElement{Name: xml.Name{Local: element.Name.Local}, Attr: slices.DeleteFunc(element.Attr, isExtension)}, nil
			}
			name := element.Name
			if wrapsFallback := name.Space == compatibilityNamespace && (name.Local == "AlternateContent" || name.Local == "Fallback"); !wrapsFallback {
				err = m.source.Skip()
			}
		case xml.EndElement:
			if m.isOwn(element.Name) {
				return xml.EndElement{Name: xml.Name{Local: element.Name.Local}}, nil
			}
		case xml.CharData:
			return token, nil
		}
		if err != nil {
			return nil, err
		}
	}
}

func (m *plainMarkup) isOwn(name xml.Name) bool {
	return slices.Contains([]string{m.root.Space, transitionalNamespace, strictNamespace, ""}, name.Space)
}

// isExtension is false for r:id, the one attribute with a namespace that the reader needs.
func isExtension(attribute xml.Attr) bool {
	return attribute.Name.Space != "" && attribute.Name.Local != "id"
}

// visitors read elements by their names. Each must read its element to the end.
type visitors map[string]func(xml.StartElement) error

// visitChildren reads the rest of the current element, one child at a time, so that a large part is never held as a tree.
func visitChildren(decoder *xml.Decoder, byName visitors) error {
	for {
		token, err := decoder.Token()
		switch element := token.(type) {
		case xml.StartElement:
			if visit := byName[element.Name.Local]; visit != nil {
				err = visit(element)
			} else {
				err = decoder.Skip()
			}
		case xml.EndElement:
			return nil
		}
		if err != nil {
			return err
		}
	}
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
