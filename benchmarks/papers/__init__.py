"""The four papers' cases."""
