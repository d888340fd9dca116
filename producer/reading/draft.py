"""An instance on its way from a file to the model's checks."""

from collections.abc import Callable

from msgspec import Struct

from omegaplan.errors import InvalidInstance
from omegaplan.model.document import Document


class Draft(Struct, gc=False):
    """`name` is the one to use if the document has none, and `faults` are those found in reading it.

    `locate` says where in the file a fault lies. `given` is the JSON or the mapping it was read from.
    `is_numbered` says that the reader made up ids, and `id_remedy` what else to do if one repeats.
    """

    name: str
    document: Document
    locate: Callable[[InvalidInstance], str]
    faults: tuple[InvalidInstance, ...] = ()
    given: object = None
    is_numbered: bool = False
    id_remedy: str = ""
    start_word: str | None = None
