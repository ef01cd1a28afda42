package evidence

// join puts together what different readers found of one exchange: an answer
// with no request of its own belongs to the request before it.
func join(parts []*found) []Item {
	var items []Item
	for _, part := range parts {
		last := len(items) - 1
		isLoneAnswer := part.HasAnswer() && !part.HasRequest()
		if isLoneAnswer && last >= 0 && items[last].HasRequest() && !items[last].HasAnswer() {
			items[last].Response = part.Response
			items[last].Failure = part.Failure
			items[last].Seen.ResponseBody = part.Seen.ResponseBody
			continue
		}
		items = append(items, part.Item)
	}
	return items
}
