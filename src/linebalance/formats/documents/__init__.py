"""Problem files in TOML and JSON."""
