"""What can be minimised: an object for each, which methods, results and views all ask."""
