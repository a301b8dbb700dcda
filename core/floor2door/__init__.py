"""Plan machines and vehicles together."""
