"""The papers' cases as problem files, and notebooks."""
