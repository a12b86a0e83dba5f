"""The rules that a line may have: an object for each, which files, methods and views all ask."""
