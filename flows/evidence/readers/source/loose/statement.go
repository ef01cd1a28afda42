package loose

import (
	"slices"
	"strings"
)

// Text is a text as it was read: its code, and the rest, which may be output or a dump.
type Text struct {
	Code    []*Statement
	Rest    []Entry
	Elided  bool // its writer marked something as left out
	TooDeep bool // some brackets lay too deep to be read

	source   string
	dialect  Dialect
	isName   func(string) bool
	assigned map[string][]*Statement
	rest     []node
	function *Statement // the one being read
	budget   int        // bytes that variables may still expand to
	depth    int        // of evaluation, or of strings in strings
}

// Statement is one statement of source code.
type Statement struct {
	Entries     []Entry
	Index       int      // in Text.Code
	First, Last int      // lines
	Subject     string   // the variable that it assigns or changes
	Assigns     bool     // Subject gets a new value
	Plain       bool     // that value is only text
	Function    string   // that it stands in
	Declares    bool     // it is the head of that function
	Words       []string // outside its strings, as written
	Uses        []string // the variables and functions that it refers to, other than for their text

	nodes  []node
	target string // what is assigned, with its qualifiers
	value  []node
	result *value // of value, once it is known
}

// Read reads a text. IsName knows the names that may stand before their value with only a comma between.
func Read(source string, dialect Dialect, isName func(string) bool) *Text {
	t := &Text{source: source, dialect: dialect, isName: isName, assigned: map[string][]*Statement{}}
	t.budget = 8*len(source) + 1<<16

	l := lex(source, dialect)
	t.Elided = l.elided
	t.TooDeep = l.tooDeep
	t.rest = make([]node, 0, len(l.nodes))
	t.split(l.nodes, false)
	for _, s := range t.Code {
		s.Plain = s.Assigns && t.resultOf(s).isText
		s.Entries = t.codeEntries(s.nodes, s)
		t.collectWords(s.nodes, s)
	}
	t.Rest = t.dumpEntries(t.rest)
	return t
}

// lex reads a text that stands inside a string.
func (t *Text) lex(inner string) []node {
	l := lex(inner, t.dialect)
	t.TooDeep = t.TooDeep || l.tooDeep
	return l.nodes
}

// split cuts nodes into statements, and sorts those into code and the rest.
func (t *Text) split(nodes []node, inBlock bool) {
	afterFrame := false // a traceback quotes a line of code under each frame
	for len(nodes) > 0 {
		length := statementLength(nodes)
		whole := nodes[:length]
		nodes = nodes[length:]

		own := withoutBreaks(whole)
		if len(own) == 0 {
			t.rest = append(t.rest, whole...)
			continue
		}

		isFrame := own[0].is(word, "File") || own[0].is(word, "at")
		switch {
		case isFrame && own[len(own)-1].is(group, "{"): // an error's members follow its last frame
			t.rest = append(t.rest, whole[slices.IndexFunc(whole, isBrace):]...)
		case isFrame, afterFrame && own[0].column > 0:
		case len(own) == 1 && (own[0].text == "..." || own[0].text == "…"):
			t.Elided = true
		case inBlock || t.isCode(own):
			t.addStatement(own)
		default:
			t.rest = append(t.rest, whole...)
		}
		afterFrame = own[0].is(word, "File")
	}
}

// withoutBreaks leaves out line ends and semicolons. It copies only if one stands in the middle.
func withoutBreaks(nodes []node) []node {
	isBreak := func(n node) bool { return n.kind == lineEnd || isSemicolon(n) }
	for len(nodes) > 0 && isBreak(nodes[len(nodes)-1]) {
		nodes = nodes[:len(nodes)-1]
	}
	if slices.ContainsFunc(nodes, isBreak) {
		return slices.DeleteFunc(slices.Clone(nodes), isBreak)
	}
	return nodes
}

func statementLength(nodes []node) int {
	for i := range nodes {
		if nodes[i].is(mark, ";") || (nodes[i].kind == lineEnd && !continues(nodes, i)) {
			return i + 1
		}
	}
	return len(nodes)
}

// continues reports a line's end in the middle of an expression.
func continues(nodes []node, i int) bool {
	if i == 0 || i+1 == len(nodes) {
		return false
	}
	before, after := &nodes[i-1], &nodes[i+1]
	if before.kind == mark {
		isOperator := slices.Contains([]string{"+", "=", "|", ".", "?"}, before.text) && before.spaced
		isListed := before.text == "," && i > 1 && nodes[i-2].kind != word
		return isOperator || isListed || awaitsValue(before, after)
	}

	switch after.kind {
	case word:
		return hasPrefix(after.text, ".", "->", "?.")
	case mark:
		return after.text == "+" || after.text == "." || after.text == "|"
	case group:
		return opensBody(nodes, i)
	default:
		return false
	}
}

// awaitsValue reports a mark whose value stands on the next line.
func awaitsValue(separator, after *node) bool {
	if separator.text == "=>" {
		return !separator.spaced || after.kind == group
	}
	return separator.text == ":" && after.is(group, "{")
}

// opensBody reports that the bracket after a line's end belongs to the head on that line.
func opensBody(nodes []node, i int) bool {
	head, body := &nodes[i-1], &nodes[i+1]
	opensBelow := len(body.children) > 0 && body.children[0].kind == lineEnd
	isHead := head.kind == word || head.is(group, "(")
	if !opensBelow || !isHead {
		return false
	}

	mayBeBlock := body.column > 0 || head.kind == group || hasKeyword(nodes[max(0, i-8):i], head.line)
	return (body.text == "{" && mayBeBlock) || head.text == "Array"
}

func hasKeyword(nodes []node, line int) bool {
	return slices.ContainsFunc(nodes, func(n node) bool {
		return n.kind == word && n.line == line && isKeyword(n.text)
	})
}

func isBrace(n node) bool { return n.is(group, "{") }

func hasNew(nodes []node) bool {
	return slices.ContainsFunc(nodes, func(n node) bool { return n.is(word, "new") })
}

var (
	functionWords = strings.Fields("def function func fun fn pub public private protected internal static async void")
	blockWords    = strings.Fields("if elif else try catch except finally for foreach while do " +
		"using with class namespace switch")
	otherWords = strings.Fields("const let var val final await return import package export new raise throw assert")
)

func isKeyword(s string) bool {
	return slices.Contains(functionWords, s) || slices.Contains(blockWords, s) || slices.Contains(otherWords, s)
}

func (t *Text) isCode(nodes []node) bool {
	first := &nodes[0]
	if first.kind == group {
		return first.text != "{" && len(nodes) > 1 && (first.text == "(" || hasPrefix(nodes[1].text, "$", "::"))
	}
	isVarDump := first.text == "array" || first.text == "object"
	if first.kind != word || isDigit(first.text[0]) || isVarDump {
		return false
	}
	if isKeyword(first.text) || hasPrefix(first.text, "$", "Invoke-") {
		return true
	}

	quotes := strings.ContainsAny(t.source[first.start:nodes[len(nodes)-1].end], "\"'`")
	if at := assignmentAt(nodes); at > 0 {
		isAlone := assignmentAt(nodes[at+1:]) < 0 && at <= 2
		return nodes[at].spaced || (quotes && isAlone)
	}
	isCall := len(nodes) > 1 && nodes[1].is(group, "(") && !nodes[1].spaced
	isBuilt := len(nodes) > 1 && nodes[1].is(group, "{") && slices.ContainsFunc(nodes[1].children, isSemicolon)
	return isBuilt || (isCall && (quotes || len(t.Code) > 0))
}

func isSemicolon(n node) bool { return n.is(mark, ";") }

// assignmentAt finds the mark of an assignment near the start of a statement.
func assignmentAt(nodes []node) int {
	const longestTarget = 16
	return slices.IndexFunc(nodes[:min(len(nodes), longestTarget)], func(n node) bool {
		return n.kind == mark && (n.text == "=" || n.text == ":=" || n.text == "<-")
	})
}

func (t *Text) addStatement(nodes []node) {
	last := &nodes[len(nodes)-1]
	s := &Statement{nodes: nodes, Index: len(t.Code), First: nodes[0].line}
	s.Last = last.line + strings.Count(t.source[last.start:last.end], "\n")
	t.Code = append(t.Code, s)

	if t.function != nil && nodes[0].column <= t.function.nodes[0].column && s.First > t.function.First {
		t.function = nil
	}
	blocks := findBlocks(nodes, true)
	s.findSubject()
	if name := s.declaredName(); name != "" {
		s.Function = name
		s.Declares = true
		s.Assigns = false
		t.function = s
	} else if t.function != nil {
		s.Function = t.function.Function
	}

	if s.target != "" && !s.Declares {
		t.assigned[s.target] = append(t.assigned[s.target], s)
	}
	for _, block := range blocks {
		t.split(block.children, true)
	}
}

// findBlocks marks the braces that hold statements and not data.
func findBlocks(nodes []node, isStatement bool) (blocks []*node) {
	hasHead := isStatement && assignmentAt(nodes) < 0 && !hasNew(nodes) &&
		(slices.Contains(functionWords, nodes[0].text) || slices.Contains(blockWords, nodes[0].text))
	for i := range nodes {
		n := &nodes[i]
		if n.kind != group {
			continue
		}

		afterArrow := i > 0 && nodes[i-1].is(mark, "=>") && (i == 1 || nodes[i-2].kind != quoted)
		afterParameters := i > 0 && nodes[i-1].is(group, "(") && !hasNew(nodes[max(0, i-8):i])
		isHashTable := i > 0 && nodes[i-1].is(mark, "@")
		holdsStatements := hasHead || afterArrow || afterParameters || slices.ContainsFunc(n.children, isSemicolon)
		if n.block = n.text == "{" && holdsStatements && !isHashTable; n.block {
			blocks = append(blocks, n)
		} else {
			blocks = append(blocks, findBlocks(n.children, false)...)
		}
	}
	return blocks
}

// declaredName is the name of the function that the statement begins, if it does.
func (s *Statement) declaredName() string {
	isArrow := slices.ContainsFunc(s.value, func(n node) bool { return n.is(mark, "=>") || n.is(word, "function") })
	if isArrow {
		return s.Subject
	}

	isDeclared := slices.Contains(functionWords, s.nodes[0].text) || s.nodes[0].text == "export"
	hasBody := s.nodes[len(s.nodes)-1].block && !isKeyword(s.nodes[0].text)
	if s.value != nil || (!isDeclared && !hasBody) {
		return ""
	}
	for i, n := range s.nodes[:len(s.nodes)-1] {
		next := &s.nodes[i+1]
		isBeforeBrackets := next.is(group, "(") || next.block
		if n.kind == word && !isKeyword(n.text) && isBeforeBrackets {
			return RootOf(n.text)
		}
	}
	return ""
}

// findSubject settles which variable the statement assigns or changes.
func (s *Statement) findSubject() {
	at := assignmentAt(s.nodes)
	var name *node
	for i := range s.nodes {
		n := &s.nodes[i]
		endsTarget := i == at || (name != nil && (at < 0 || n.is(mark, ":")))
		if endsTarget || (n.is(mark, ",") && !slices.ContainsFunc(s.nodes[:i], isAngle)) {
			break
		}
		if n.kind == word && !isKeyword(n.text) {
			name = n
		}
	}
	if name == nil {
		return
	}

	s.Subject = RootOf(name.text)
	if at > 0 {
		s.value = s.nodes[at+1:]
		if isIndexed := s.nodes[at-1].kind == group; !isIndexed {
			s.target = variableName(name.text)
			s.Assigns = s.target == s.Subject
		}
		return
	}

	// curl_setopt(handle, ...) changes its first argument.
	if strings.HasPrefix(name.text, "curl_") && len(s.nodes) > 1 && len(s.nodes[1].children) > 0 {
		s.Subject = RootOf(s.nodes[1].children[0].text)
	}
}

func isAngle(n node) bool { return n.is(mark, "<") }

var memberMarks = strings.NewReplacer("->", ".", "?.", ".", "::", ".", "$script:", "", "$global:", "", "$", "")

// variableName spells a variable one way, however it is reached.
func variableName(s string) string {
	if strings.ContainsAny(s, ">?:$") {
		s = memberMarks.Replace(s)
	}
	s = strings.TrimPrefix(s, "@")
	for _, owner := range []string{"self.", "this.", "cls."} {
		s = strings.TrimPrefix(s, owner)
	}
	return s
}

// RootOf is the variable that a chain of members starts from.
func RootOf(s string) string {
	root, _, _ := strings.Cut(variableName(s), ".")
	return root
}

func (t *Text) collectWords(nodes []node, s *Statement) {
	for i := range nodes {
		n := &nodes[i]
		if n.kind == group && !n.block {
			t.collectWords(n.children, s)
		}
		if n.kind != word {
			continue
		}

		s.Words = append(s.Words, n.text)
		isKey := i+1 < len(nodes) && isSeparator(&nodes[i+1])
		if found, _ := t.variable(nodes[i:], s); !isKey && !found.isText && !isKeyword(n.text) {
			s.Uses = append(s.Uses, RootOf(n.text))
		}
	}
}
