"""A problem that is written for an instructor, from a scene and a few choices."""
