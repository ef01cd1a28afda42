package unpack

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"fhauth/session/testkit"
)

// The builders write to memory, which cannot fail. Files are names and contents in turn.

func gzipped(content string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = io.WriteString(w, content)
	_ = w.Close()
	return out.String()
}

func zipped(files ...string) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for file := range slices.Chunk(files, 2) {
		entry, _ := w.CreateHeader(&zip.FileHeader{Name: file[0]})
		_, _ = io.WriteString(entry, file[1])
	}
	_ = w.Close()
	return out.String()
}

// zipDeclaring has one entry with no content, whatever its header says.
func zipDeclaring(header zip.FileHeader) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	_, _ = w.CreateRaw(&header)
	_ = w.Close()
	return out.String()
}

func tarred(files ...string) string {
	var out bytes.Buffer
	w := tar.NewWriter(&out)
	for file := range slices.Chunk(files, 2) {
		_ = w.WriteHeader(&tar.Header{Name: file[0], Size: int64(len(file[1]))})
		_, _ = io.WriteString(w, file[1])
	}
	_ = w.Close()
	return out.String()
}

// tarDeclaring has one entry with no content, whatever its size is said to be.
func tarDeclaring(size int64) string {
	var out bytes.Buffer
	_ = tar.NewWriter(&out).WriteHeader(&tar.Header{Name: "a", Size: size})
	return out.String()
}

func multipartOf(kind string, parts ...string) string {
	return "Content-Type: multipart/" + kind + "; boundary=" + kind + "\n\n--" + kind + "\n" +
		strings.Join(parts, "\n--"+kind+"\n") + "\n--" + kind + "--\n"
}

func attachment(name, content string) string {
	return "Content-Disposition: attachment; filename=\"" + name + "\"\nContent-Transfer-Encoding: base64\n\n" +
		base64.StdEncoding.EncodeToString([]byte(content))
}

const (
	mailStart = "From: a@example.com\nDate: Tue, 01 Jan 2030 12:00:00 +0000\nMIME-Version: 1.0\n"
	wordBody  = `<w:document xmlns:w="w"><w:p><w:pPr><w:tabs><w:tab/></w:tabs></w:pPr><w:t>a</w:t><w:t> &amp;</w:t>` +
		`<w:br/><w:tab/><w:t>b</w:t><w:del><w:t>gone</w:t></w:del></w:p>` +
		`<w:tr><w:tc><w:p><w:t>c</w:t></w:p></w:tc><w:tc><w:p><w:t>d</w:t></w:p></w:tc></w:tr></w:document>`
)

var mailWithFiles = mailStart + multipartOf("mixed",
	multipartOf("alternative",
		"Content-Type: text/plain; charset=ISO-8859-2\nContent-Transfer-Encoding: quoted-printable\n\n=B3=\nb",
		"Content-Type: text/html\n\n<p>again</p>"),
	attachment("logs.zip", zipped("a.log", "one")),
	attachment("shot.png", "\x89PNG"),
	"Content-Type: message/rfc822\n\nFrom: b@example.com\n\nforwarded")

// walk gives "name=content" for each part, and "name: reason" for each that was not read.
func walk(ctx context.Context, r io.Reader, size int) (string, error) {
	var seen []string
	err := Walk(ctx, r, int64(size), Visitor{
		Opened: func(string) {},
		Unread: func(name string, reason error) { seen = append(seen, name+": "+reason.Error()) },
		Read: func(part Part) error {
			content, err := io.ReadAll(part)
			seen = append(seen, part.Name+"="+string(content))
			return err
		},
	})
	return strings.Join(seen, "|"), err
}

func TestContainersGiveTheirTexts(t *testing.T) {
	for name, c := range map[string]struct{ given, want string }{
		"text": {"a", "=a"},
		"gzip": {gzipped("a") + gzipped("b"), "the compressed file=ab"},
		"zip": {
			zipped("logs/a.log", "1", "__MACOSX/._a.log", "x", "b.txt", testkit.UTF16("2")),
			"a.log=1|b.txt=2",
		},
		"three deep": {gzipped(tarred("a.zip", zipped("b.gz", gzipped("1")))), "b.gz=1"},
		"Word":       {zipped("word/document.xml", wordBody), "the document=a &\n\tb\nc\td\n"},
		"flowed": {
			mailStart + "Content-Type: text/plain; format=flowed\n\n> a \n> b\nc",
			"the mail's text=> a b\nc\n",
		},
		"an HTML mail": {
			mailStart + "Content-Type: text/html\n\n<style>p{}</style><p>a\n&quot;b&quot;<br>c</p>\n<pre>d\n e</pre>",
			"the mail's text=a \"b\"\nc\nd\n e\n",
		},
		"a pasted mail": {strings.ReplaceAll(mailStart+"\na", "\n", "\r"), "the mail's text=a"},
		"attachments": {mailWithFiles, "the mail's text=łb|a.log=one|" +
			"shot.png: it is an image, which fhauth cannot open; ask for the text itself|the mail's text=forwarded"},
		"a bad part": {
			zipped("a.bin", "\x01\x80\x85\x99\xe0\xff\xf3abc", "b.gz", "\x1f\x8b", "c.txt", "1"),
			fmt.Sprintf("a.bin: %v|b.gz: %v|c.txt=1", errBinary, errCompressed),
		},
		"encrypted": {
			zipDeclaring(zip.FileHeader{Name: "a", Flags: zipEncrypted, UncompressedSize64: 1}),
			"a: " + errEncrypted.Error(),
		},
	} {
		for _, size := range []int{len(c.given), 0} { // a file, and a pipe
			got, err := walk(t.Context(), strings.NewReader(c.given), size)
			testkit.Must(t, err)
			testkit.Equal(t, name, got, c.want)
		}
	}
}

func TestWhatComesBeforeACutIsRead(t *testing.T) {
	for _, whole := range []string{gzipped("first"), tarred("a", "first", "b", strings.Repeat("x", 2000))[:2000]} {
		got, err := walk(t.Context(), strings.NewReader(whole[:len(whole)-4]), 0)
		testkit.Must(t, err)
		testkit.Contains(t, got, "=first", "cut off")
	}
}

func TestAnAttachmentHasItsMailsDate(t *testing.T) {
	var last time.Time
	visitor := Visitor{Opened: func(string) {}, Read: func(part Part) error { last = part.Mailed; return nil }}
	message := mailStart + multipartOf("mixed", attachment("a.gz", gzipped("a")))
	testkit.Must(t, Walk(t.Context(), strings.NewReader(message), 0, visitor))
	testkit.Equal(t, "date", last.UTC(), testkit.Noon)
}

func TestRefusalsAreNamed(t *testing.T) {
	for _, c := range []struct{ given, says string }{
		{gzipped(gzipped(gzipped(gzipped("a")))), "limit of 3"},
		{zipped(slices.Repeat([]string{"a", ""}, maxEntries+1)...), "limit of 10,000"},
		{zipDeclaring(zip.FileHeader{Name: "a", UncompressedSize64: maxUnpacked + 1}), "limit of 8 GiB"},
		{tarred("a", tarred("b", tarred("c", tarred("d", "e")))), "limit of 3"},
		{tarred(slices.Repeat([]string{"a", ""}, maxEntries+1)...), "limit of 10,000"},
		{tarDeclaring(maxUnpacked + 1), "limit of 8 GiB"},
		{gzipped(tarDeclaring(maxUnpacked + 1)), "limit of 8 GiB"},
		{mailStart + strings.Repeat("Content-Type: message/rfc822\n\n", maxMIMEDepth+1), "limit of 16"},
		{"PK\x03\x04" + strings.Repeat("a", maxHeld), "limit of 16 MiB"},
		{zipped("a", "b")[:40], "cut off"},
		{zipped("xl/workbook.xml", "a"), "save the sheet as CSV"},
		{"%PDF-1.7", "a PDF"},
		{"\xfd7zXZ\x00", "xzcat"},
	} {
		_, err := walk(t.Context(), strings.NewReader(c.given), 0)
		testkit.Fails(t, err, c.says)
	}
}

func TestAFailureOfTheInputIsNotTakenForItsEnd(t *testing.T) {
	_, err := walk(t.Context(), io.MultiReader(strings.NewReader("a"), iotest.ErrReader(errors.New("disk"))), 0)
	testkit.Fails(t, err, "disk")
}

func TestANameHoldsNoSecretOrMarkup(t *testing.T) {
	for name, want := range map[string]string{
		`C:\logs\app (1).log`:                              "app (1).log",
		testkit.SessionToken(testkit.Noon, time.Hour, "a"): "file 7",
		"0b9e7a52-1111-4222-8333-444455556666.txt":         "file 7",
		"ada@example.com.txt":                              "file 7",
		"[a](b)\x1b":                                       "file 7",
		strings.Repeat("ab ", 20):                          strings.Repeat("ab ", 13) + "…",
	} {
		testkit.Equal(t, "name", safeName(name, 7), want)
	}
}

func FuzzWalk(f *testing.F) {
	f.Add(mailWithFiles)
	f.Add(mailStart + "Content-Type: text/html\n\n<table><tr><td><p>a</p></td></tr></table><pre>b</pre>")
	f.Add(gzipped(tarred("a.zip", zipped("b", "c"))))
	f.Add(tarred("a", "b"))
	f.Add(zipped("word/document.xml", wordBody))
	f.Fuzz(func(t *testing.T, content string) {
		asFile, fileErr := walk(t.Context(), strings.NewReader(content), len(content))
		asPipe, pipeErr := walk(t.Context(), strings.NewReader(content), 0)
		testkit.Equal(t, "as a pipe", []any{asPipe, pipeErr == nil}, []any{asFile, fileErr == nil})
	})
}
