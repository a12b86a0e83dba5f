"""The first step of reading: from bytes, or a DataFrame, to sheets of cells."""
