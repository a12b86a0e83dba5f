"""Certificates of results."""
