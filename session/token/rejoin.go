package token

import (
	"encoding/base64"
	"strings"
	"unicode"

	"fhauth/session/text"
)

const (
	wrapWidth    = 16   // the shortest line to which a mail client wraps a token
	maxSignature = 4096 // characters

	// The bytes in an encrypted token's authentication tag, which ends it as a signature would.
	minTagBytes = 16
	maxTagBytes = 32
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
		out.WriteString(s[:start])
		out.WriteString(raw)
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
	var (
		joined      draft
		complete    bool // raw has a whole signature
		previousEnd int
	)
	start, end := 0, RunLength(s)
	for start < end && joined.Len() <= MaxSize {
		piece := s[start:end]
		isProse := previousEnd >= wrapWidth && isWord(piece)

		// A word is taken only if it completes the token, from the start of a line.
		followsToken := isProse && length == previousEnd
		if complete && (followsToken || joined.hasFixedSize()) {
			break
		}
		if isProse && !strings.Contains(s[previousEnd:start], "\n") {
			break
		}

		nextStart, nextEnd := nextPiece(s, end)
		joined.addPiece(piece, s[nextStart:nextEnd])

		token, ok := joined.complete()
		stillGrowing := !complete && !isProse && joined.lacksParts()
		switch {
		case ok:
			surplus := joined.Len() - len(token)
			raw = token
			length = end - surplus
			complete = true
		case previousEnd == 0 || stillGrowing:
			raw = joined.String()
			length = end
		}
		if isProse {
			break
		}

		previousEnd = end
		start, end = nextStart, nextEnd
	}
	return raw, max(length, 1)
}

// draft is a token that is being put together.
type draft struct {
	strings.Builder
	dots        int
	parts       int // how many its header calls for
	signatureAt int
	minSize     int // the bytes in its signature
	maxSize     int
}

func (d *draft) hasFixedSize() bool { return d.minSize == d.maxSize }

// lacksParts reports a draft with fewer dots than its header calls for parts, or with no header yet.
func (d *draft) lacksParts() bool { return d.dots < max(d.parts, 1) }

// addPiece adds one line's part of the token. A "=" at its end is padding, or
// how quoted-printable mail wraps: the next piece tells which.
func (d *draft) addPiece(piece, next string) {
	bare, endsInEquals := strings.CutSuffix(piece, "=")
	d.add(bare)
	if !endsInEquals {
		return
	}

	isPadding := next == "" || strings.HasSuffix(bare, "=") || d.wantsPadding(next)
	if isPadding {
		d.add("=")
	}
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
	json, _ := decodeSegment(segment)
	if text.CheckDepth(json) == nil {
		header, _ = readObject(json)
	}

	alg := header.Text("alg")
	switch {
	case header.Text("enc") != "":
		d.parts = encryptedParts
		d.minSize = minTagBytes
		d.maxSize = maxTagBytes
	case strings.EqualFold(alg, "none"):
		d.parts = signedParts // the last of them empty
	default:
		d.parts = signedParts
		d.minSize, d.maxSize = signatureSizes(alg)
	}
}

// complete reports whether the draft holds a whole signature, and returns the
// token up to its end.
func (d *draft) complete() (string, bool) {
	if d.signatureAt == 0 || d.Len()-d.signatureAt > maxSignature {
		return "", false
	}

	signature := strings.TrimRight(d.String()[d.signatureAt:], ".")
	fullLength := base64.RawURLEncoding.EncodedLen(d.maxSize)
	pathFollows := len(signature) > fullLength && signature[fullLength] == '/'
	if d.hasFixedSize() && pathFollows {
		signature = signature[:fullLength]
	}

	fits := !strings.Contains(signature, ".") && fitsSignature(signatureSize(signature), d.minSize, d.maxSize)
	return d.String()[:d.signatureAt+len(signature)], fits
}

// wantsPadding reports a draft that one "=" would round off, with next no part of it.
func (d *draft) wantsPadding(next string) bool {
	if _, ok := d.complete(); !ok {
		return false
	}

	const base64Group = 4
	oneShort := (d.Len()-d.signatureAt)%base64Group == base64Group-1
	return oneShort && (d.hasFixedSize() || isWord(next))
}

// nextPiece skips the line break at s[at], with its indent and quote marks, and
// gives the span of the run of token characters after it.
func nextPiece(s string, at int) (start, end int) {
	rest := strings.TrimLeftFunc(s[at:], func(r rune) bool {
		return unicode.IsSpace(r) || r == '>' || r == '\\'
	})
	start = len(s) - len(rest)
	length := RunLength(rest)

	afterSpace := strings.ContainsFunc(s[at:start], unicode.IsSpace)
	if !afterSpace || isFieldName(rest[:length], rest[length:]) {
		return start, start
	}
	return start, start + length
}

// isFieldName reports a run that begins "Name: value" or "NAME=value".
func isFieldName(run, after string) bool {
	if after == "" {
		return false
	}
	return after[0] == ':' || (strings.HasSuffix(run, "=") && isTokenChar[after[0]])
}

// isWord reports prose, a number or an option, as against random letters.
func isWord(piece string) bool {
	if len(piece) >= wrapWidth {
		return false
	}

	tail := strings.TrimRight(piece[1:], ".")
	isProse := strings.Trim(tail, "abcdefghijklmnopqrstuvwxyz-") == ""
	isNumberOrDate := strings.Trim(piece, digits+"-./T") == ""
	if isProse || isNumberOrDate {
		return true
	}

	isShortOption := len(piece) == 2 && piece[0] == '-'
	return isShortOption || strings.HasPrefix(piece, "HTTP/")
}
