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
	"strings"

	"golang.org/x/text/encoding/htmlindex"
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
			return nil, fmt.Errorf("the workbook unzips to more than the limit of %d MiB; remove unused sheets and columns, or %s", MaxUnzippedBytes>>20, saveAsCSV)
		}
		parts[partName(part.Name)] = part
	}
	return parts, nil
}

// open returns a decoder that stands inside a part's root element.
func (a archive) open(name string) (*xml.Decoder, error) {
	decoder, err := a.decoder(name)
	for err == nil {
		var token xml.Token
		token, err = decoder.Token()
		if _, isRoot := token.(xml.StartElement); isRoot {
			return decoder, nil
		}
	}
	return nil, err
}

// decoder reads a part in whatever encoding it has.
func (a archive) decoder(name string) (*xml.Decoder, error) {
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
	if utf16 := utf16Of(content); utf16 != nil {
		if content, err = utf16.NewDecoder().Bytes(content); err != nil {
			return nil, err
		}
	}
	decoder := xml.NewDecoder(bytes.NewReader(content))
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
	return xml.NewTokenDecoder(&plainMarkup{source: decoder}), nil
}

func decodePart[T any](a archive, name string) (content T, err error) {
	decoder, err := a.decoder(name)
	if err == nil {
		err = decoder.Decode(&content)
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
