package evidence

func readLogRecords(*document) {}
