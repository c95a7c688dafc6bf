"""The machinery behind the `dsplab` command. Not for import outside the package."""
