"""The laws that were found, as the parts of a description."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ...description import Part
from ...model import Section

_GATHERED = ("check", "notation", "rounded")  # keys in which the laws of one part may differ


def stated_parts(part: Part, section: Section) -> Iterator[Part]:
    """A part for each set of laws that read a table alike and check different columns. Laws that
    no formula states, such as totals, are saved as a part that searches the table again."""
    groups: list[dict[str, Any]] = []
    for keys in (dict(law.keys) for law in section.laws or () if law.keys):
        same = next((each for each in groups if _go_together(each, keys)), None)
        if same is None:
            groups.append(keys)
            continue
        same |= {k: {**same.get(k, {}), **keys[k]} for k in ("check", "notation") if k in keys}
        if "rounded" in keys:
            same["rounded"] = list(dict.fromkeys([*same.get("rounded", ()), *keys["rounded"]]))
    unstated = any(not law.keys for law in section.laws or ())
    if section.sheet and (unstated or (section.findings and not groups)):
        origin = section.sheet.origin
        groups.append({"table": origin.number} if origin.tables > 1 else {})
    for keys in groups:
        titled = {"title": section.title} if section.title else {}
        yield replace(part, entry=replace(part.entry, keys={**titled, **part.entry.keys, **keys}))


def _go_together(first: dict[str, Any], second: dict[str, Any]) -> bool:
    rest = [{k: v for k, v in keys.items() if k not in _GATHERED} for keys in (first, second)]
    return rest[0] == rest[1] and first["check"].keys().isdisjoint(second["check"])
