"""YAML as people type it: plain data only, no surprising types, and bounded in size."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from remod.errors import InputError
from remod.files.text import read_text, too_large

MAX_DOCUMENT_BYTES = 2_000_000
MAX_DEPTH = 40
MAX_VALUES = 200_000
"""Keys and values, counted with every alias expanded."""

_TAG = "tag:yaml.org,2002:"
_DIGITS = r"[0-9]+(?:_[0-9]+)*"
_TYPES = {
    "null": r"~|null|",
    "bool": r"true|false",
    "int": rf"[-+]?{_DIGITS}",
    "float": rf"[-+]?(?:(?:{_DIGITS}(?:\.[0-9]*)?|\.[0-9]+)(?:e[-+]?[0-9]+)?|\.inf)|\.nan",
}
_TYPED = re.compile("|".join(rf"(?P<{name}>(?i:{form})\Z)" for name, form in _TYPES.items()))
_ALLOWED_TAGS = ("str", "map", "seq", *_TYPES)
_PARSER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_CURLY = "\u2018\u2019\u201a\u201c\u201d\u201e\u00ab\u00bb"
_ODD_SPACES = re.compile("[\u00a0\u2007\u2009\u202f\u3000]")
_NEEDS_ESCAPE = re.compile("[\x85\u2028\u2029]|" + _ODD_SPACES.pattern)
_SHORT_LINE = 80
_NO_VALUE = "has no value; give one, or write null for none"
_TOO_DEEP = f"nested too deeply; the limit is {MAX_DEPTH} levels"


@dataclass(frozen=True)
class Blank:
    """Stands for a key with nothing after it, which is not the same as a written `null`."""

    line: int


class _Dumper(yaml.SafeDumper):
    """Quotes whatever either this module or a YAML 1.1 reader would not take as text."""

    def ignore_aliases(self, data: object) -> bool:
        return True


for _name, _form in _TYPES.items():
    _Dumper.add_implicit_resolver(_TAG + _name, re.compile(rf"(?i:{_form})\Z"), None)


def read_yaml(path: Path) -> object:
    """The content of a YAML file. What is left blank, or the whole if it is empty, is `Blank`."""
    return parse_yaml(read_text(path, max_bytes=MAX_DOCUMENT_BYTES), str(path), allow_blanks=True)


def parse_yaml(text: str, where: str, *, allow_blanks: bool = False) -> object:
    """Dicts, lists and scalars from YAML text. No two places share an object."""
    if len(text) > MAX_DOCUMENT_BYTES:
        raise too_large(where, MAX_DOCUMENT_BYTES)
    text = _ODD_SPACES.sub(" ", text)
    try:
        return _Builder(text, where, allow_blanks).document()
    except yaml.MarkedYAMLError as error:
        raise InputError(_syntax_fault(error, text, where)) from None
    except (yaml.YAMLError, UnicodeError):
        odd = yaml.reader.Reader.NON_PRINTABLE.search(text)
        line = text.count("\n", 0, odd.start() if odd else 0) + 1
        raise InputError(f"{where}, line {line}: remove the control character") from None


def dump_yaml(data: object) -> str:
    """YAML that `parse_yaml` reads back as the same data, in the same order."""
    text = yaml.dump(data, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=120)
    if _NEEDS_ESCAPE.search(text):
        text = yaml.dump(data, Dumper=_Dumper, sort_keys=False, width=120)
    return text


class _Builder:
    """Plain data from the parser's events, so that limits hold before anything is expanded."""

    def __init__(self, text: str, where: str, allow_blanks: bool) -> None:
        self.events: Iterator[Any] = yaml.parse(text, Loader=_PARSER)
        self.where, self.allow_blanks = where, allow_blanks
        self.faults: list[str] = []
        self.anchors: dict[str, object] = {}
        self.size = 0

    def document(self) -> object:
        data: object = Blank(1)
        for event in self.events:
            if isinstance(event, yaml.DocumentStartEvent):
                content = self.value(next(self.events), 1)
                if isinstance(data, Blank):
                    data = content
                elif not isinstance(content, Blank | None):
                    self.faults.append(self.fault(event, "a second document; remove the '---'"))
        if isinstance(data, Blank) and not self.allow_blanks:
            self.faults.append(f"{self.where}: {_NO_VALUE}")
        if self.faults:
            raise InputError(*self.faults)
        return data

    def fault(self, event: Any, text: str) -> str:
        return f"{self.where}, line {_line(event)}: {text}"

    def count(self, event: Any, depth: int, size: int = 1) -> None:
        self.size += size
        if depth > MAX_DEPTH:
            raise InputError(self.fault(event, _TOO_DEEP))
        if self.size > MAX_VALUES:
            limit = f"too large; the limit is {MAX_VALUES:,} values, with aliases expanded"
            raise InputError(self.fault(event, limit))

    def value(self, event: Any, depth: int) -> object:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                problem = f"the alias *{event.anchor} must come after the whole of &{event.anchor}"
                raise InputError(self.fault(event, problem))
            return self.copy(self.anchors[event.anchor], event, depth)
        self.count(event, depth)
        if event.tag and event.tag.removeprefix(_TAG) not in _ALLOWED_TAGS:
            tag = event.tag.replace(_TAG, "!!")
            self.faults.append(self.fault(event, f"the tag '{tag}' is not supported; remove it"))
        data: object
        if isinstance(event, yaml.ScalarEvent):
            is_text = event.style or event.tag == _TAG + "str"
            data = event.value if is_text else _plain_scalar(event.value)
            if not (is_text or event.value):
                data = Blank(_line(event))
        elif isinstance(event, yaml.SequenceStartEvent):
            data = [self.value(item, depth + 1) for item in self.children()]
            for blank in (item for item in data if isinstance(item, Blank)):
                self.faults.append(
                    f"{self.where}, line {blank.line}: an empty entry; remove the '-'"
                )
        else:
            data = self.mapping(event, depth)
        if event.anchor:
            self.anchors[event.anchor] = data
        return data

    def children(self) -> Iterator[Any]:
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield event

    def copy(self, data: object, alias: Any, depth: int) -> object:
        # A long text, repeated, is a bomb too.
        self.count(alias, depth, 1 + len(data) // 100 if isinstance(data, str) else 1)
        if isinstance(data, list):
            return [self.copy(item, alias, depth + 1) for item in data]
        if isinstance(data, dict):
            return {
                self.copy(key, alias, depth + 1): self.copy(item, alias, depth + 1)
                for key, item in data.items()
            }
        return data

    def mapping(self, start: Any, depth: int) -> dict[object, object]:
        result: dict[object, object] = {}
        lines: dict[object, int] = {}
        for event in self.children():
            key = self.value(event, depth + 1)
            value = self.value(next(self.events), depth + 1)
            is_blank = isinstance(value, Blank)
            problem = None
            if key == "<<" and not getattr(event, "style", None):
                for source in value if isinstance(value, list) else [value]:
                    if isinstance(source, dict):
                        result.update({k: v for k, v in source.items() if k not in result})
                    else:
                        problem = "'<<' merges mappings only, such as *name"
            elif isinstance(key, dict | list | Blank):
                problem = "a key must be a name or a number"
            elif is_blank and start.flow_style and isinstance(key, int):  # the 5 of {2015: 0,5}
                problem = f"'{key}' has no value; for a decimal comma write a point, as in 0.5"
            elif is_blank and (str(key).isdecimal() or not self.allow_blanks):
                problem = f"'{key}' {_NO_VALUE}"
            elif key in lines:
                problem = f"duplicate key '{key}', already given on line {lines[key]}; keep one"
            else:
                lines[key] = _line(event)
                result[key] = Blank(lines[key]) if is_blank else value
            if problem:
                self.faults.append(self.fault(event, problem))
        return result


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1


def _plain_scalar(text: str) -> object:
    match = _TYPED.match(text)
    if not match:
        return text[1:-1] if len(text) > 1 and text[0] in _CURLY and text[-1] in _CURLY else text
    if match.lastgroup == "null":
        return None
    if match.lastgroup == "bool":
        return text.lower() == "true"
    if match.lastgroup == "int" and len(text) < 300:  # beyond that, no float could hold it
        return int(text)
    return float(text.lower().replace(".inf", "inf").replace(".nan", "nan"))


def _syntax_fault(error: yaml.MarkedYAMLError, text: str, where: str) -> str:
    lines = text.split("\n")
    marks = [mark for mark in (error.problem_mark, error.context_mark) if mark]
    numbers = [min(mark.line, len(lines) - 1) for mark in marks] or [0]
    line = lines[numbers[0]]
    if "nesting depth" in str(error.problem):  # the parser's own limit, met while looking ahead
        advice = _TOO_DEEP
    elif re.match(r"[ -]*\t", line):
        advice = "indented with a tab; YAML needs spaces"
    elif line.lstrip().startswith("```"):
        advice = "a fence of Markdown; remove this line and the one that closes it"
    elif any(quote in line for quote in _CURLY):
        advice = 'typographic quotation marks; use straight ones (")'
    else:
        begun = f" from line {numbers[-1] + 1}" if numbers[-1] != numbers[0] else ""
        context = f"{error.context}{begun}, " if error.context else ""
        advice = f"not valid YAML ({context}{error.problem}); check indentation, colons and quotes"
    return f"{where}, line {numbers[0] + 1}: {advice}: {line.strip()[:60]!r}"


def _is_short(nodes: list[yaml.Node]) -> bool:
    scalars = all(isinstance(node, yaml.ScalarNode) for node in nodes)
    return scalars and sum(len(node.value) + 2 for node in nodes) <= _SHORT_LINE


def _represent_mapping(dumper: _Dumper, data: Mapping[object, object]) -> yaml.Node:
    is_root = not hasattr(dumper, "below_root")
    dumper.below_root = True  # type: ignore[attr-defined]
    node = dumper.represent_mapping(_TAG + "map", data)
    node.flow_style = not is_root and _is_short([part for pair in node.value for part in pair])
    return node


def _represent_sequence(dumper: _Dumper, data: list[object] | tuple[object, ...]) -> yaml.Node:
    node = dumper.represent_sequence(_TAG + "seq", data)
    node.flow_style = _is_short(node.value)
    return node


def _represent_text(dumper: _Dumper, data: str) -> yaml.Node:
    style = '"' if data.startswith(tuple(_CURLY)) else None
    return dumper.represent_scalar(_TAG + "str", data, style)


_Dumper.add_representer(dict, _represent_mapping)
_Dumper.add_representer(list, _represent_sequence)
_Dumper.add_representer(tuple, _represent_sequence)
_Dumper.add_representer(str, _represent_text)
