package catalogue

import (
	"cmp"
	"slices"
	"strings"

	"fhauth/session/text"
)

// What a word is worth, by where an endpoint has it.
const (
	asPiece    = 1 // of a longer word
	inField    = 2
	onPath     = 4
	asSubject  = 6  // in the title or a keyword
	asResource = 7  // at the end of the path
	asPhrase   = 20 // more, for a whole keyword, title or path
)

var fieldPattern = text.Pattern(`"([^"\\]+)"\s*:`)

// entry is an endpoint as the search sees it.
type entry struct {
	endpoint *Endpoint
	line     string         // its group, method, path and title, in lower case
	worth    map[string]int // by term
	phrases  []string       // its keywords and its title, as terms, bare and after its method's verb
}

// Search gives the endpoints that have every word, the best match first. With no
// words it gives all of them, group by group.
func (c *Catalogue) Search(words ...string) []Endpoint {
	typed := strings.Join(words, " ")
	if strings.TrimSpace(typed) == "" {
		return slices.Clone(c.Endpoints)
	}

	type hit struct {
		*Endpoint
		score int
	}
	var hits []hit
	asked := readQuery(typed)
	for _, e := range c.entries() {
		if score := e.score(asked); score > 0 {
			hits = append(hits, hit{e.endpoint, score})
		}
	}
	slices.SortStableFunc(hits, func(a, b hit) int {
		return cmp.Or(b.score-a.score, trueFirst(a.hasKnownBody(), b.hasKnownBody()))
	})

	found := make([]Endpoint, len(hits))
	for i, h := range hits {
		found[i] = *h.Endpoint
	}
	return found
}

// entries are made on the first search.
func (c *Catalogue) entries() []entry {
	for i := len(c.index); i < len(c.Endpoints); i++ {
		c.index = append(c.index, newEntry(&c.Endpoints[i]))
	}
	return c.index
}

func newEntry(e *Endpoint) entry {
	made := entry{
		endpoint: e,
		line:     strings.ToLower(e.Group + " " + e.Method + " " + e.Path + " " + e.Summary),
		worth:    map[string]int{},
	}
	add := func(s string, worth int) {
		for _, term := range terms(s) {
			made.worth[term] = max(made.worth[term], worth)
		}
	}

	for _, field := range fieldPattern().FindAllSubmatch(e.Body, -1) {
		add(string(field[1]), inField)
	}
	for _, p := range e.Parameters {
		add(p.Name+" "+strings.Join(p.Choices, " "), inField)
	}

	var last string
	for segment := range strings.SplitSeq(e.Path, "/") {
		if _, isParameter := parameterName(segment); !isParameter && segment != "" {
			add(segment, onPath)
			last = segment
		}
	}
	add(last, asResource)
	add(e.Group, onPath)
	verb := methodVerbs[e.Method]
	add(verb, inField)

	for _, phrase := range append([]string{e.Summary}, e.Keywords...) {
		add(phrase, asSubject)
		made.phrases = append(made.phrases, asOnePhrase(phrase), asOnePhrase(verb+" "+phrase))
	}
	return made
}

// asOnePhrase is the same for the same words in any order.
func asOnePhrase(s string) string {
	return strings.Join(slices.Sorted(slices.Values(terms(s))), " ")
}

type query struct {
	typed  string
	words  []queryWord
	phrase string
}

type queryWord struct {
	typed string // in lower case
	terms []string
}

func readQuery(s string) query {
	q := query{typed: s, phrase: asOnePhrase(s)}
	for word := range strings.FieldsSeq(s) {
		typed := strings.ToLower(word)
		if q.phrase == "" || !slices.Contains(fillers, typed) {
			q.words = append(q.words, queryWord{typed: typed, terms: terms(word)})
		}
	}
	return q
}

// score is 0 unless the endpoint has every word.
func (e entry) score(q query) (total int) {
	for _, word := range q.words {
		worth := e.worthOf(word)
		if worth == 0 {
			return 0
		}
		total += worth
	}

	if q.phrase != "" && slices.Contains(e.phrases, q.phrase) {
		total += asPhrase
	}
	if strings.EqualFold(q.typed, e.endpoint.Summary) {
		total += asPhrase
	}
	return total
}

func (e entry) worthOf(word queryWord) int {
	isPiece := strings.Contains(e.line, word.typed)
	switch {
	case strings.EqualFold(word.typed, e.endpoint.Path):
		return asPhrase
	case strings.EqualFold(word.typed, e.endpoint.Method):
		return asSubject
	case !isPiece && strings.Contains(word.typed, "/"):
		return 0 // a path is meant as it is typed
	}

	least := 0
	for i, term := range word.terms {
		if worth := e.worthOfTerm(term); i == 0 || worth < least {
			least = worth
		}
	}
	if isPiece {
		return least + asPiece // so the very word beats a synonym
	}
	return least
}

// worthOfTerm also takes the start of a word, which may still be being typed.
func (e entry) worthOfTerm(term string) int {
	if worth, ok := e.worth[term]; ok {
		return worth
	}
	for own := range e.worth {
		if strings.HasPrefix(own, term) {
			return asPiece
		}
	}
	return 0
}
