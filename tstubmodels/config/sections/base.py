"""What all sections of the config share. Unknown keys are refused."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from typing import Annotated, Any, ClassVar, NamedTuple

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    model_validator,
)

from tstubmodels.core.declare.family import fields_of_any_family
from tstubmodels.core.declare.model import SAFE_NAME, Model
from tstubmodels.core.errors import suggest


def _whole(value: Any) -> Any:
    """Accept 1e7 and 10_000_000."""
    try:
        return float(value) if isinstance(value, str) and not value.isdigit() else value
    except ValueError:
        return value


def as_list(given: Any) -> Any:
    return [given] if isinstance(given, str) else given


def as_values(given: Any) -> Any:
    return {"values": [given]} if isinstance(given, str) else {"values": given} if isinstance(given, list) else given


Name = Annotated[str, Field(pattern=SAFE_NAME, max_length=80)]


Count = Annotated[int, BeforeValidator(_whole), Field(gt=0)]


def key(default: Any, description: str, **rules: Any) -> Any:
    return Field(default, description=description, **rules)


def term_fields(terms: Iterable[str]) -> list[str]:
    """The fields of terms such as `t_f` and `t_f/d_b`."""
    return list(dict.fromkeys(name.strip() for term in terms for name in term.split("/", 1)))


class Finding(NamedTuple):
    keys: tuple[str, ...]
    text: str
    is_error: bool = True


class Place(NamedTuple):
    """A section's place in the config. Its check reads the rest of the study here, and reports here."""

    config: Any  # the whole `Config`
    models: Mapping[str, Model]
    is_reported: Callable[[str, str], bool]  # whether a name is unknown only because of another error
    findings: list[Finding]
    keys: tuple[str, ...] = ()

    @property
    def fields(self) -> dict[str, str]:
        """The kind of each field, of all families and models."""
        own = (field for model in self.models.values() for field in model.fields)
        return {field.name: field.kind for field in (*fields_of_any_family().values(), *own)}

    @property
    def callable_models(self) -> list[str]:
        return [name for name, model in self.models.items() if not model.is_simulation]

    def error(self, text: str, *keys: str) -> None:
        self.findings.append(Finding((*self.keys, *keys), text))

    def no_effect(self, why: str, *keys: str) -> None:
        self.findings.append(Finding((*self.keys, *keys), f"has no effect, because {why}.", is_error=False))

    def refuse_unknown(self, what: str, names: Iterable[str], known: Collection[str], *keys: str) -> None:
        for name in (name for name in names if name not in known and not self.is_reported(what, name)):
            self.error(f"unknown {what} '{name}'. {suggest(name, known)}", *keys)


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, populate_by_name=True)
    # The workflow's steps that get this top-level section. In any other step, reading it is an AttributeError.
    read_by: ClassVar[tuple[str, ...]] = ()

    def check(self, at: Place) -> None:
        """Report what does not fit the rest of the study. It may also raise InputError."""

    def set_aside(self, series: set[str]) -> None:
        """Remove the names of these series, whose database is not downloaded."""

    def walk(self, *keys: str) -> Iterator[tuple[tuple[str, ...], "Section"]]:
        """This section and all below it, each with its keys."""
        yield keys, self
        for name, value in self:
            inner = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
            for path, part in [((name,), value), *(((name, str(entry)), part) for entry, part in inner)]:
                if isinstance(part, Section):
                    yield from part.walk(*keys, *path)

    @model_validator(mode="before")
    @classmethod
    def _name_the_nearest_key(cls, given: Any) -> Any:
        # Renaming an unknown key makes pydantic report it with its remedy, beside the section's other errors.
        if not isinstance(given, dict) or cls.model_config["extra"] == "allow":
            return given
        known = [field.alias or name for name, field in cls.model_fields.items()]
        allowed = {*known, *cls.model_fields}
        return {k if k in allowed else f"{k}\0{suggest(k, known)}": value for k, value in given.items()}


class Condition(Section):
    values: list[str] = key([], "The values to keep.")
    start: str | None = key(None, "The least value to keep, with its unit.", alias="from")
    to: str | None = key(None, "The greatest value to keep.")


Where = dict[str, Annotated[Condition, BeforeValidator(as_values)]]
