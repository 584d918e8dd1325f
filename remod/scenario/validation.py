"""Holds merged settings against the schema, and words what is wrong."""

from collections.abc import Iterator, Mapping
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from remod.errors import InputError, suggest
from remod.scenario.layers import Key, Layers
from remod.scenario.schema import Settings
from remod.scenario.values import percent_hint


def validate(layers: Layers, faults: list[str]) -> Settings:
    """What has faults is replaced by something harmless, so that the rest can still be checked."""
    data = _without_nulls(layers.data, Settings) | {"estimates": sorted(layers.estimates)}
    try:
        return Settings.model_validate(data)
    except ValidationError as error:
        problems = error.errors()
    faults += (f"{layers.place(problem['loc'])}: {_wording(problem)}" for problem in problems)
    broken = {problem["loc"][0] for problem in problems if problem["loc"]}
    sound = {name: data[name] for name in Settings.model_fields if name in data.keys() - broken}
    sound.setdefault("years", {"first": 2050, "last": 2050})
    if "carriers" in broken and isinstance(data["carriers"], dict):
        sound["carriers"] = {str(name): {"price": 0} for name in data["carriers"]}
    try:
        return Settings.model_validate(sound)
    except ValidationError:
        raise InputError(*faults) from None


def models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    """The sections that a field may hold, also in a list or by name."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from models_in(argument)


def _without_nulls(data: dict[Any, Any], model: type[BaseModel]) -> dict[Any, Any]:
    """A setting that is `null` has its default, unless `null` is a value of its own."""
    kept = dict(data)
    for name, field in model.model_fields.items():
        if kept.get(name) is None and type(None) not in get_args(field.annotation):
            kept.pop(name, None)
        elif isinstance(kept.get(name), dict) and isinstance(field.default, BaseModel):
            kept[name] = _without_nulls(kept[name], type(field.default))
    return kept


def _wording(problem: Mapping[str, Any]) -> str:
    key = problem["loc"]
    match problem["type"]:
        case "extra_forbidden":
            known = [
                *_fields_at(key[:-1]),
                *(("extends", "country", "tables") if len(key) == 1 else ()),
            ]
            return f"there is no such setting; {suggest(str(key[-1]), known)}"
        case "missing":
            return "is missing" + "; `extends: germany` would supply it" * (len(key) == 1)
        case "value_error":
            return str(problem["ctx"]["error"])
        case "model_type" | "dict_type":
            wanted = "entries of the form `name: value` would do"
        case "tuple_type":
            wanted = "a list such as [a, b] would do"
        case _:
            wanted = problem["msg"][0].lower() + problem["msg"][1:]
            if "le" in problem.get("ctx", ()):
                wanted += percent_hint(problem["input"], 0, problem["ctx"]["le"])
    return f"found {problem['input']!r:.60}; {wanted}"


def _fields_at(key: Key) -> list[str]:
    model: type[BaseModel] = Settings
    for name in key:
        if name in model.model_fields:
            model = next(models_in(model.model_fields[name].annotation), model)
    return list(model.model_fields)
