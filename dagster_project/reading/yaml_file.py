"""Reading a YAML file into a settings model, with errors that give the line and the key."""

import io
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import yaml
from pydantic import BaseModel, ValidationError

from dagster_project.errors import SettingsError, UnreadableFileError, suggestion
from dagster_project.reading.encodings import encoding_of
from dagster_project.reading.limits import MAX_NESTING

Model = TypeVar("Model", bound=BaseModel)
_MAX_VALUES = 500_000
_TOO_LARGE = (
    f"it has over {MAX_NESTING} levels of nesting or {_MAX_VALUES:,} values, which are the limits. "
    "Check its brackets and aliases."
)


class _TextLoader(yaml.SafeLoader):
    """Leaves scalars as text for pydantic, since YAML reads a device 010 as 8 and NO as false."""


for _tag in ("bool", "int", "float", "timestamp"):
    _TextLoader.add_constructor(f"tag:yaml.org,2002:{_tag}", lambda _, node: node.value)


class Document(NamedTuple):
    """Settings as a file gives them. Without a `tree` of YAML, `shown_as` has the line."""

    given: dict[str, Any]
    shown_as: str
    tree: yaml.Node | None = None

    def described(self, problem: Mapping[str, Any], steps: Sequence[int | str]) -> str:
        key = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in steps)
        line = f", line {_line_of(self.tree, steps)}" if self.tree else ""
        return f"{self.shown_as}{line}: {key.lstrip('.')}: {explained(problem)}"


def read_yaml(path: Path, model: type[Model], shown_as: str) -> Model:
    """Validate a YAML file, or raise SettingsError with one line for each mistake."""
    return validated(read_document(path, shown_as), model)


def validated(document: Document, model: type[Model]) -> Model:
    try:
        return model.model_validate(document.given)
    except ValidationError as error:
        lines = [document.described(problem, steps_to(problem)) for problem in error.errors()]
        raise SettingsError("\n".join(lines)) from None


def read_document(path: Path, shown_as: str) -> Document:
    try:
        content = path.read_bytes()
        text = content.decode(encoding_of(io.BytesIO(content))).lstrip("\ufeff")
        # Text pasted from a web page is indented with no-break spaces.
        tree = _parsed(text.replace("\u00a0", " "), shown_as)
        given = tree and _TextLoader("").construct_document(tree)
    except OSError as error:
        raise SettingsError(f"{shown_as}: cannot be opened ({error.strerror}).") from None
    except (UnreadableFileError, UnicodeError):
        raise SettingsError(f"{shown_as}: not readable text. Save it as UTF-8.") from None
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f", line {mark.line + 1}" if mark else ""
        raise SettingsError(
            f"{shown_as}{place}: not valid YAML ({getattr(error, 'problem', error)}). Indent with "
            "spaces, and put single quotes around text that holds : # , \\ [ ] { } or starts "
            "with % or *."
        ) from None
    if not isinstance(given, dict):
        raise SettingsError(f'{shown_as}: expected settings such as "latitude: 40.4", one a line.')
    return Document(given, shown_as, tree)


@lru_cache(maxsize=2048)
def _parsed(text: str, shown_as: str) -> yaml.Node | None:
    """A run reads its settings more than once, and parsing those of a fleet takes seconds."""
    try:
        tree: yaml.Node | None = yaml.compose(text, _TextLoader)
        _check_tree(tree, shown_as, count(), depth=1)
    except RecursionError:
        raise SettingsError(f"{shown_as}: {_TOO_LARGE}") from None
    return tree


def explained(problem: Mapping[str, Any]) -> str:
    """One of pydantic's errors as a sentence for a user."""
    kind, found = problem["type"], problem["input"]
    if kind == "missing":
        return "is missing. Add it."
    if kind == "literal_error":
        choices = re.findall("'(.*?)'", problem["ctx"]["expected"])
        return f'"{found}" is not allowed. {suggestion(str(found), choices)}'
    if kind.startswith("datetime_"):
        shown = str(found).rstrip("?")
        return f'"{shown}" is not a time, or not only one. Write it as YYYY-MM-DD HH:MM.'
    if kind.startswith("date_"):
        return f'"{str(found).rstrip("?")}" is not a date, or not only one. Write it as YYYY-MM-DD.'
    if kind == "model_type":
        return "expected keys with values, such as {key: value}."
    message = problem["msg"].removeprefix("Value error, ").removeprefix("Input ")
    if kind not in ("value_error", "unknown_key") and isinstance(found, str | float):
        message = f'found "{found}", but it {message}'
    return message if message.endswith((".", "?")) else message + "."


def steps_to(problem: Mapping[str, Any]) -> list[int | str]:
    """The keys and places in lists that lead to one of pydantic's errors."""
    return [*problem["loc"], *([problem["ctx"]["key"]] if problem["type"] == "unknown_key" else [])]


def _line_of(node: yaml.Node, steps: Sequence[int | str]) -> int:
    """The line of the key, or of the nearest thing around it that the file has."""
    line = node.start_mark.line
    for step in steps:
        if isinstance(node, yaml.SequenceNode) and isinstance(step, int):
            node = node.value[step]
            line = node.start_mark.line
        elif isinstance(node, yaml.MappingNode):
            for key, value in node.value:
                if key.value == step:
                    line, node = key.start_mark.line, value
    return line + 1


def _check_tree(node: yaml.Node | None, shown_as: str, seen: Iterator[int], depth: int) -> None:
    """An alias counts wherever it stands. YAML would silently keep the last of two equal keys."""
    if node and (depth > MAX_NESTING or next(seen) > _MAX_VALUES):
        raise SettingsError(f"{shown_as}, line {node.start_mark.line + 1}: {_TOO_LARGE}")
    if not isinstance(node, yaml.CollectionNode):
        return
    children = node.value
    if isinstance(node, yaml.MappingNode):
        firsts: dict[str, yaml.Node] = {}
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and firsts.setdefault(key.value, key) is not key:
                raise SettingsError(
                    f"{shown_as}, line {key.start_mark.line + 1}: {key.value}: is given twice. "
                    "Keep one."
                )
        children = [value for _, value in node.value]
    for child in children:
        _check_tree(child, shown_as, seen, depth + 1)
