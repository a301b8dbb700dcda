"""Text cells to typed values."""
