package text

import (
	"strings"
	"unicode"
)

// FoldName spells walletId, wallet_id and Wallet-ID alike.
func FoldName(name string) string {
	return strings.Map(func(r rune) rune {
		if r == '_' || r == '-' {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}
