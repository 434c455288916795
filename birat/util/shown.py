"""How results appear in a notebook, without their knowing who typesets them."""

from collections.abc import Callable, Sequence
from typing import Any, ClassVar, SupportsIndex, TypeVar, overload

T = TypeVar("T")

_LISTED = 10


class Shown:
    """A result with a typeset display."""

    # The display layer stands above the results, so the top package hands its typesetter down.
    _typesetter: ClassVar[Callable[[object], str | None]]

    def _repr_html_(self) -> str | None:
        return Shown._typesetter(self)


def clipped(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 1] + "…"


def _listing(items: Sequence[object]) -> str:
    more = [f"… {len(items) - _LISTED} more"] if len(items) > _LISTED else []
    return ",\n ".join([*map(repr, items[:_LISTED]), *more])


class ShownList(Shown, list[T]):
    """A list that prints briefly, and is a table in a notebook. So are its slices."""

    def __repr__(self) -> str:
        return f"[{_listing(self)}]"

    @overload
    def __getitem__(self, place: SupportsIndex) -> T: ...

    @overload
    def __getitem__(self, place: slice) -> list[T]: ...

    def __getitem__(self, place: Any) -> Any:
        found = super().__getitem__(place)
        return ShownList(found) if isinstance(place, slice) else found


class ShownTuple(Shown, tuple[T, ...]):
    """A tuple that prints briefly, and is a table in a notebook."""

    def __repr__(self) -> str:
        return f"({_listing(self)}{',' * (len(self) == 1)})"
