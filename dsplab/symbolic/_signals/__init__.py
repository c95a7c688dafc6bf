"""Reading a signal or a sequence into pieces, each with one smooth formula."""
