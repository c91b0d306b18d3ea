"""The dialogs that open over the drawings, and leave the verdict in view."""
