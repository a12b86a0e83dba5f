"""Results as HTML."""

SUFFIXES = (".html", ".htm")
