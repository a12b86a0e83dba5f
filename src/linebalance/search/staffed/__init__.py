"""The exact search for lines with workers or setups. See docs/workers.md and docs/setups.md."""
