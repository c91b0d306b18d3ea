"""Flooding in time: of one damage, and of all that the ship may not survive."""
