"""A small bulk carrier: her ship file, her Rhino model and the script that draws it."""
