"""Buffers as pictures."""
