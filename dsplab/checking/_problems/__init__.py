"""A problem is an exercise with its words: its section of the solution notebook, and that notebook's setup cell."""
