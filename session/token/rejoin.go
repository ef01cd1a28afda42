package token

import (
	"strings"
	"unicode"

	"fhauth/session/text"
)

const (
	wrapWidth    = 16   // the shortest line to which a mail client wraps a token
	maxSignature = 4096 // characters
)

// Unwrap returns s with every token that was wrapped over lines on one line.
func Unwrap(s string) string {
	var out strings.Builder
	for {
		start, _ := Locate(s)
		if start < 0 {
			return out.String() + s
		}
		raw, length := rejoin(s[start:])
		out.WriteString(s[:start] + raw)
		s = s[start+length:]
	}
}

// Trim cuts a run of token characters where its signature ends, dropping the
// full stop of a sentence or the rest of a URL's path.
func Trim(run string) string {
	if !strings.HasSuffix(run, ".") && !strings.Contains(run, "/") {
		return run
	}
	raw, _ := rejoin(run)
	return raw
}

// rejoin reads the token that s starts with, over line breaks, and says how much
// of s it took. Only the length of its signature tells where a token ends and
// the words after it begin, so pieces are added until that fits. If it never
// does, the token is cut off, and ends with the last piece that is not a word.
func rejoin(s string) (raw string, length int) {
	var joined draft
	whole, prose := false, false
	for end, start, at := 0, 0, RunLength(s); start < at && joined.Len() <= MaxSize && !prose; {
		piece := s[start:at]
		// A word is taken only if it completes the token, from the start of a line.
		prose = end >= wrapWidth && isWord(piece)
		if whole && (prose && length == end || joined.least == joined.most) || prose && !strings.Contains(s[end:start], "\n") {
			break
		}
		nextStart, nextEnd := nextPiece(s, at)
		// A "=" before a line break is padding, or how quoted-printable mail wraps.
		bare, marked := strings.CutSuffix(piece, "=")
		joined.add(bare)
		if marked && (nextStart == nextEnd || strings.HasSuffix(bare, "=") || joined.wantsPadding(s[nextStart:nextEnd])) {
			joined.add("=")
		}
		if token, ok := joined.complete(); ok {
			raw, length, whole = token, at-(joined.Len()-len(token)), true
		} else if end == 0 || !whole && !prose && joined.dots < max(joined.parts, 1) {
			raw, length = joined.String(), at
		}
		end, start, at = at, nextStart, nextEnd
	}
	return raw, max(length, 1)
}

// draft is a token that is being put together.
type draft struct {
	strings.Builder
	dots        int
	parts       int // how many its header calls for
	signatureAt int
	least, most int // the bytes in its signature
}

func (d *draft) add(piece string) {
	at := d.Len()
	d.WriteString(piece)
	for {
		dot := strings.IndexByte(d.String()[at:], '.')
		if dot < 0 {
			return
		}
		at += dot + 1
		d.dots++
		switch d.dots {
		case 1:
			d.readHeader(d.String()[:at-1])
		case d.parts - 1:
			d.signatureAt = at
		}
	}
}

func (d *draft) readHeader(segment string) {
	var header Object
	if json, _ := decodeSegment(segment); text.CheckDepth(json) == nil {
		header, _ = readObject(json)
	}
	d.parts = 3
	d.least, d.most = signatureSizes(header.Text("alg"))
	switch {
	case header.Text("enc") != "":
		d.parts, d.least, d.most = 5, 16, 32 // the authentication tag
	case strings.EqualFold(header.Text("alg"), "none"):
		d.least, d.most = 0, 0
	}
}

// complete reports whether the draft holds a whole signature, and returns the
// token up to its end.
func (d *draft) complete() (string, bool) {
	if d.signatureAt == 0 || d.Len()-d.signatureAt > maxSignature {
		return "", false
	}
	signature := strings.TrimRight(d.String()[d.signatureAt:], ".")
	if exact := (d.most*4 + 2) / 3; d.least == d.most && len(signature) > exact && signature[exact] == '/' {
		signature = signature[:exact]
	}
	fits := !strings.Contains(signature, ".") && fitsSignature(signatureSize(signature), d.least, d.most)
	return d.String()[:d.signatureAt+len(signature)], fits
}

// wantsPadding reports a draft that one "=" would round off, with next no part of it.
func (d *draft) wantsPadding(next string) bool {
	_, ok := d.complete()
	return ok && (d.Len()-d.signatureAt)%4 == 3 && (d.least == d.most || isWord(next))
}

// nextPiece skips the line break at s[at], with its indent and quote marks, and
// gives the span of the run of token characters after it.
func nextPiece(s string, at int) (start, end int) {
	rest := strings.TrimLeftFunc(s[at:], func(r rune) bool { return unicode.IsSpace(r) || r == '>' || r == '\\' })
	start = len(s) - len(rest)
	end = start + RunLength(rest)
	label := end < len(s) && (s[end] == ':' || end > start && s[end-1] == '=' && inToken[s[end]]) // Name: or NAME=value
	if label || !strings.ContainsFunc(s[at:start], unicode.IsSpace) {
		return start, start
	}
	return start, end
}

// isWord reports prose, a number or an option, as against random letters.
func isWord(piece string) bool {
	tail := strings.TrimRight(piece[1:], ".")
	return len(piece) < wrapWidth && (strings.Trim(tail, "abcdefghijklmnopqrstuvwxyz-") == "" ||
		strings.Trim(piece, "0123456789-./T") == "" || len(piece) == 2 && piece[0] == '-' || strings.HasPrefix(piece, "HTTP/"))
}
