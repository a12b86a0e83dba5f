"""Dynamic programming for sequencing."""
