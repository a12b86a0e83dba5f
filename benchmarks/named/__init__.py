"""The public suites that can be fetched and run by name."""
