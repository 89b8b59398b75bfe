"""Cleaning: markup, characters and page furniture, with each character's offset kept."""
