"""From an example or a dropped hull to a first ship file."""
