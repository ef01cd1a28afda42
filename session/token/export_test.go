package token

// ParseKeys lets tests give a key without a file.
var ParseKeys = parseKeys
