"""The kinds of answer, each with its judge."""
