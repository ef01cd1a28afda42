package text

import (
	"encoding/pem"
	"strings"
)

// PEMBlocks reads every block of PEM text, also when an editor has indented it
// or a JSON string has spelled out its line breaks.
func PEMBlocks(s string) []*pem.Block {
	lineBreaks := strings.NewReplacer(`\r\n`, "\n", `\n`, "\n", "\r\n", "\n", "\r", "\n")
	s = lineBreaks.Replace(WithoutHidden(s))
	var rest []byte
	for line := range strings.Lines(s) {
		line = strings.Trim(line, " \t\n\"\u00a0")
		rest = append(rest, line...)
		rest = append(rest, '\n')
	}
	var blocks []*pem.Block
	for {
		var block *pem.Block
		block, rest = pem.Decode(rest)
		if block == nil {
			return blocks
		}
		blocks = append(blocks, block)
	}
}
