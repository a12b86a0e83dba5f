"""The papers' cases as problem files, and three teaching notebooks."""
