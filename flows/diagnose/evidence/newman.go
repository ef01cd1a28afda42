package evidence

func readNewmanOutput(*document) {}
