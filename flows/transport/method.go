package transport

import (
	"slices"
	"strings"
)

// Methods are the usual ones, in the order that they are offered. Any other may be sent too.
var Methods = []string{"GET", "POST", "PUT", "PATCH", "DELETE", "HEAD", "OPTIONS"}

var allMethods = slices.Concat(Methods, []string{"CONNECT", "TRACE"})

// MethodPattern matches what IsMethod accepts. It captures nothing, and sets no word boundary.
var MethodPattern = "(?:" + strings.Join(allMethods, "|") + ")"

// IsMethod reports one of HTTP's methods, in capitals as it is sent.
func IsMethod(word string) bool { return slices.Contains(allMethods, word) }
