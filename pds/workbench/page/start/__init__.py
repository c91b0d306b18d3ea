"""The start page, and the steps from a dropped hull to a verdict."""
