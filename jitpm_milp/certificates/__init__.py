"""Proofs that others can check: `making` writes a certificate, and `checker` checks it alone."""
