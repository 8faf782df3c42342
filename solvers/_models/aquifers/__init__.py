"""Models in which solute also spreads across the flow."""
