"""Bytes to tables of text cells."""
