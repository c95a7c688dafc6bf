"""Sound that is filtered in the browser as it comes."""
