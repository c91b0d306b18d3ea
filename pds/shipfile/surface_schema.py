"""The keys of a limit that is a named surface of [structure]."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, ModelWrapValidatorHandler, PrivateAttr, model_validator

from pds.values.fields import Name, Table


class BesideTable(Table):
    """The shape lies on one side of a surface, or of its mirror image."""

    surface: Name
    side: Annotated[Literal["+x", "-x", "+y", "-y", "+z", "-z"], BeforeValidator(lambda side: str(side).lower())]
    mirrored: bool = False
    _line: str = PrivateAttr("")

    @property
    def line(self) -> str:
        """Where NAPA's text gave it, for its faults show only once the surfaces are read."""
        return self._line

    @model_validator(mode="wrap")
    @classmethod
    def _keeps_its_line(cls, content: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        table = handler(content)
        if row := getattr(content, "row", ""):
            table._line = f"{content.file}: {row}"
        return table
