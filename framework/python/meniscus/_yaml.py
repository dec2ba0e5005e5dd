"""Python's values as the text of pipelines and overrides. JSON is YAML."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import Any, Mapping

#: The keys whose texts are paths.
_PATH_KEYS = ("extends", "file", "script", "from", "path", "pipeline")


def _plain(value: Any, is_path: bool) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _plain(item, str(key).split(".")[-1] in _PATH_KEYS) for key, item in value.items()}
    if isinstance(value, (list, tuple, range)):
        return [_plain(item, is_path) for item in value]
    if isinstance(value, os.PathLike):
        return os.path.abspath(value)
    # What is no file may be a shipped name.
    if is_path and isinstance(value, str) and (Path(value).exists() or Path(value + ".yaml").exists()):
        return os.path.abspath(value)
    return value.tolist() if hasattr(value, "tolist") else value


def text_of(value: object) -> str:
    """Its paths are made absolute, so that they hold wherever the text is saved."""
    return json.dumps(_plain(value, False), ensure_ascii=False)


def assignments(changes: Mapping[str, object] | None) -> list[str]:
    return [f"{key}={text_of(value)}" for key, value in (changes or {}).items()]
