"""The page that `linebalance open` serves: a server on loopback, and ES modules in `static/`."""
