"""A site: its monitoring wells, the fit of a plume to them all, and the forecast."""
