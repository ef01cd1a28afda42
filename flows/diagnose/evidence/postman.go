package evidence

func readPostman(*document) {}
