"""What every layer shares. Not for import outside the package."""
