"""Certificates: finding a proof, and the verifier that checks one."""
