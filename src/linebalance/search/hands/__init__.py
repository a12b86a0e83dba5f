"""The exact search on lines with two hands at a station."""
