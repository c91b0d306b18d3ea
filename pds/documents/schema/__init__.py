"""The types of a stored result of format 1. A key that is added to the format later must be optional here."""
