"""Results in plain words and in each language's number formats."""
