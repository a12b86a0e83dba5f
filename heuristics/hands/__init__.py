"""Priority lists on lines with two hands at a station."""
