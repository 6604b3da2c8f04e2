"""The known shops' partial mappings, from `presets.yml`."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from splitorder._support.yaml_text import load_yaml
from splitorder.reading.mappings import TableMapping, table_mapping
from splitorder.reading.vocabulary import is_called


@cache
def all_presets() -> dict[str, dict[str, Any]]:
    return load_yaml(Path(__file__).with_name("presets.yml"), "presets")


def preset_for(header: Sequence[str], kind: str) -> TableMapping:
    """The first preset for orders, a catalog or a plan that fits this header, or an empty one."""
    return _preset_for(tuple(header), kind)


@lru_cache(maxsize=1000)
def _preset_for(header: tuple[str, ...], kind: str) -> TableMapping:
    def has(phrase: str) -> bool:
        return any(is_called(cell, phrase) for cell in header)

    holds = "lines" if kind == "orders" else kind
    for name, preset in all_presets()[kind].items():
        if all(map(has, preset["has"])) and not any(map(has, preset.get("lacks", []))):
            return replace(table_mapping(preset["mapping"], holds, name), preset=name)
    return TableMapping(holds)
