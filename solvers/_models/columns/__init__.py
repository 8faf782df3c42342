"""Columns whose solute is at equilibrium with the soil."""
