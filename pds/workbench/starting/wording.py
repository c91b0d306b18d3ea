"""The readers' remedies name the options of `floodline init`. The start page has fields in their place."""

import re

_FIELDS = {
    r"with --layers and --structure, or give --no-structure": "under “Layers and structure”",
    r"with --layers \(layers in \[hull\]\)": "under “Layers and structure”",
    r"--structure: ": "Bulkheads and decks: ",
    r"Give --forward=-x \(.*?\)": "Set “Forward” to −x",
    r"give --units m \(.*?\); if not, --units ft": "set “File's units” to m; if not, to ft",
    r'with units = "mm" in \[hull\] or --units mm': "with “File's units” set to mm",
    r"set origin = \[(.*?)\] in \[hull\], or give --origin \S*\d": r"give the origin \1 under “Origin, scale and more”",
}


def with_fields(message: str) -> str:
    """
    >>> with_fields("To measure them, set origin = [0, 0, -1.5] in [hull], or give --origin 0,0,-1.5.")
    'To measure them, give the origin 0, 0, -1.5 under “Origin, scale and more”.'
    """
    for option, field in _FIELDS.items():
        message = re.sub(option, field, message)
    return message
