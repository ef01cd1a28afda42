package unpack

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"
)

var errPictures = errors.New("its pictures and embedded files were not read; ask for their text")

// openWord reads the body of a .docx, among whose files it is.
func (w *walker) openWord(document Part, body *zip.File, files []*zip.File) error {
	if body.UncompressedSize64 > maxHeld {
		return errTextTooLong
	}
	markup, err := openZipEntry(body)
	if err != nil {
		return err
	}
	defer markup.Close()

	w.Opened("Word document")
	name := cmp.Or(document.Name, "the document")
	content, err := wordText(markup)
	if err != nil {
		w.Unread(name, errDamaged)
	}
	if slices.ContainsFunc(files, isEmbedded) {
		w.Unread(name, errPictures)
	}

	w.visit(document.inner(bytes.NewReader(content), int64(len(content)), name))
	return nil
}

func isEmbedded(file *zip.File) bool {
	return strings.HasPrefix(file.Name, "word/media/") || strings.HasPrefix(file.Name, "word/embeddings/")
}

// wordText gives a line for each paragraph and each row of a table, with tabs
// between cells. On an error it gives the text so far.
func wordText(markup io.Reader) ([]byte, error) {
	var content []byte
	inText := false
	decoder := xml.NewDecoder(markup)
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return content, nil
		}
		if err != nil {
			return content, err
		}

		switch token := token.(type) {
		case xml.StartElement:
			inText = token.Name.Local == "t"
			if isNotShown(token.Name.Local) {
				_ = decoder.Skip() // a failure comes back with the next token
			}
		case xml.EndElement:
			inText = false
			content = endWordElement(content, token.Name.Local)
		case xml.CharData:
			if inText {
				content = append(content, token...)
			}
		}
	}
}

// isNotShown reports a paragraph's properties, with their tab stops, text that was
// deleted or moved away, and the second copy of a text box.
func isNotShown(element string) bool {
	return slices.Contains([]string{"pPr", "del", "moveFrom", "Fallback"}, element)
}

func endWordElement(content []byte, element string) []byte {
	switch element {
	case "p", "br", "cr":
		return append(content, '\n')
	case "tab":
		return append(content, '\t')
	case "noBreakHyphen":
		return append(content, '-')
	case "tc":
		return append(bytes.TrimSuffix(content, []byte("\n")), '\t')
	case "tr":
		return append(bytes.TrimSuffix(content, []byte("\t")), '\n')
	}
	return content
}
