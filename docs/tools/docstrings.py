"""Keeps parameters that a docstring describes together as one entry of the API reference."""

from itertools import groupby
from typing import Any

import griffe


class SharedEntries(griffe.Extension):
    """Griffe would repeat the entry for each name, with the first one's type and default."""

    def on_object(self, *, obj: griffe.Object, **kwargs: Any) -> None:
        for section in obj.docstring.parsed if obj.docstring else ():
            if isinstance(
                section, griffe.DocstringSectionParameters | griffe.DocstringSectionAttributes
            ):
                groups = groupby(section.value, key=lambda entry: entry.description)
                section.value = [
                    type(section.value[0])(", ".join(e.name for e in entries), description=text)
                    for text, entries in groups
                ]
