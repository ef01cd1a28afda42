package diagnose

import (
	"slices"
	"strings"
)

// splitSentences cuts text after each full stop that is not in a quotation.
func splitSentences(s string) (sentences []string) {
	start := 0
	quoting := false
	for i := range len(s) {
		switch {
		case s[i] == '`':
			quoting = !quoting
		case !quoting && strings.HasPrefix(s[i:], ". "):
			sentences = append(sentences, s[start:i+1])
			start = i + 2
		}
	}
	return append(sentences, s[start:])
}

// shortenQuotes cuts each quotation down to a number of words.
func shortenQuotes(s string, limit int) string {
	parts := strings.Split(s, "`")
	for i := 1; i < len(parts); i += 2 {
		if words := strings.Fields(parts[i]); len(words) > limit {
			parts[i] = strings.Join(words[:limit], " ") + "…"
		}
	}
	return strings.Join(parts, "`")
}

// frame is what like sentences share: the words before and after those that differ.
type frame struct{ before, after string }

// frameOf finds the fixed words around a format's arguments.
func frameOf(format string) frame {
	before, _, ok := strings.Cut(format, "%")
	if !ok {
		return frame{}
	}

	start := strings.LastIndex(before, " ") + 1
	last := strings.LastIndex(format, "%")
	lastWord, _, _ := strings.Cut(format[last:], " ")
	end := last + len(strings.TrimRight(lastWord, ".,:"))
	return frame{strings.TrimSuffix(format[:start], "no "), format[end:]} // "has no a and no b"
}

// likeSentences makes one sentence of those that have the same frame.
type likeSentences []likeGroup

type likeGroup struct {
	frame
	middles []string
}

func (l *likeSentences) add(sentence string, f frame) {
	middle := strings.TrimSuffix(strings.TrimPrefix(sentence, f.before), f.after)
	isTooLoose := f.before == "" && len(f.after) <= len(".")
	if isTooLoose || len(splitSentences(middle)) > 1 || f.before+middle+f.after != sentence {
		f = frame{before: sentence}
		middle = ""
	}

	i := slices.IndexFunc(*l, func(group likeGroup) bool { return group.frame == f })
	if i < 0 {
		*l = append(*l, likeGroup{f, []string{middle}})
		return
	}
	(*l)[i].middles = appendNew((*l)[i].middles, middle)
}

// addAdvice takes advice for alike where it starts with the same verb.
func (l *likeSentences) addAdvice(advice string) {
	verb, _, _ := strings.Cut(advice, " ")
	l.add(advice, frame{verb + " ", "."})
}

func (l *likeSentences) sentences() []string {
	return mapStrings(*l, func(group likeGroup) string {
		sharesVerb := len(group.middles) > 1 && group.before == "" && strings.HasPrefix(group.after, " ")
		if sharesVerb && !strings.Contains(group.middles[0], "`") {
			return "Each of " + inProse(group.middles) + group.after
		}
		return group.before + inProse(group.middles) + group.after
	})
}
