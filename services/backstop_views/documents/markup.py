"""HTML and SVG in which every string is text unless it was built here."""

from html import escape

from backstop.failures import printable


class Markup(str):
    """Already escaped."""


def joined(*children: object) -> Markup:
    return Markup("".join(c if isinstance(c, Markup) else escape(printable(str(c))) for c in children if c is not None))


def tag(name: str, /, *children: object, **attributes: object) -> Markup:
    """In an attribute's name, `_` stands for `-`, and a last one is dropped: `class_`, `text_anchor`."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{joined(round(value, 1) if isinstance(value, float) else value)}"'
        for key, value in attributes.items()
        if value is not None
    )
    return Markup(f"<{name}{written}>{joined(*children)}</{name}>")
