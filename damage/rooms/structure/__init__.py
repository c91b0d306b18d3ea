"""Find the spaces into which bulkheads and decks, drawn as loose surfaces, divide a hull."""
