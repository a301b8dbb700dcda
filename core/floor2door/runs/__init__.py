"""Work that outlasts a click: background jobs, sweeps, saved work and the launcher."""
