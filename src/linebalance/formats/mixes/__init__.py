"""From a table with a row per model to a mix."""
