"""The papers' cases as problem files."""
