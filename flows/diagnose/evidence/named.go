package evidence

func readNamedValues(*document) {}
