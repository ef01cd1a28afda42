package evidence

func readClientErrors(*document) {}
