"""Changes to a ship file, as plain data and as text."""
