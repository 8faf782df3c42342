"""What every model is: its definition, hints for sampling, and derived quantities."""
