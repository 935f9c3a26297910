package table

import (
	"encoding/xml"
	"slices"
)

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
			if !wrapsFallback(element.Name) {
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

func wrapsFallback(name xml.Name) bool {
	return name.Space == compatibilityNamespace && (name.Local == "AlternateContent" || name.Local == "Fallback")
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
