"""The workbench: a local page that edits a ship file and shows its results. It holds no naval architecture."""
