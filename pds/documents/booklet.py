"""What a stored result holds only when a booklet is asked for."""

from pds.documents import Document
from pds.index.attained import Result


def booklet_parts(result: Result, document: Document) -> Document:
    """The keys to add to `document`, which is the result as it is otherwise stored and must not be changed."""
    return {}
