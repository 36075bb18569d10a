"""The titles that readers see. They come from the config, or else from the models, fields and families."""

import re
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property

import pandas as pd

from tstubmodels.compare.origins import SIMULATION, TEST, WORDS
from tstubmodels.config.schema import Config
from tstubmodels.core.declare.family import Quantity, family_named, family_names
from tstubmodels.core.declare.fields import Field
from tstubmodels.core.declare.model import Model

_GREEK = {"epsilon": "ε", "alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "phi": "φ", "theta": "θ"}
_IS_A_SYMBOL = re.compile(r"[A-Za-z](_[A-Za-z0-9]{1,2})?")
_MOST_NAMED = 8  # with more series than this, a caption gives only their number


def capitalised(text: str) -> str:
    """Start with a capital letter, unless the text starts with a symbol such as t_f or γ."""
    return text[:1].upper() + text[1:] if re.match(r"[a-z]{2,}\b", text) else text


def unit_in_print(unit: str) -> str:
    return unit.replace("^2", "²").replace("*", "·")


def with_unit(label: str, unit: str) -> str:
    return f"{label} [{unit}]" if unit else label


def marked(title: str, origin: str) -> str:
    """The title of simulations always says that they are simulated."""
    return f"{title} (simulated)" if origin == SIMULATION and "simulated" not in title.lower() else title


def _distinct(name: str, titles: Mapping[str, str]) -> str:
    """If two titles are the same, add the name in brackets."""
    is_shared = list(titles.values()).count(titles[name]) > 1
    return f"{titles[name]} [{name}]" if is_shared else titles[name]


class Titles:
    def __init__(self, config: Config, models: Mapping[str, Model]) -> None:
        self.config, self.given, self.models = config, config.titles, models

    def model(self, name: str) -> str:
        if name not in self.models:
            return name
        same_family = (other for other, model in self.models.items() if model.family == self.models[name].family)
        return _distinct(name, {other: self._model_titles[other] for other in same_family})

    @cached_property
    def _model_titles(self) -> dict[str, str]:
        return {name: self._model_title(name) for name in self.models}

    def _model_title(self, name: str) -> str:
        model = self.models.get(name)
        if model is None:
            return name
        if name in self.config.models.validating and name not in self.given.models:
            return self.series(name)
        title = self.given.models.get(name) or model.title or self._variant_title(model)
        # A simulation has a constant from the shipped tests, but "fitted" would suggest a fit to the user's tests.
        return f"{title} (fitted)" if model.fit and not model.is_simulation and "fitted" not in title.lower() else title

    def _variant_title(self, model: Model) -> str:
        variant = self.config.models.variants.get(model.name)
        if variant is None or variant.model not in self.models:
            return model.name
        settings = [self.given.models.get(variant.model) or self.models[variant.model].title or variant.model]
        for option, value in variant.options.items():
            words = option.replace("_", " ")
            if isinstance(value, bool):
                settings.append(words if value else f"not {words}")
            else:
                shown = self._model_title(value) if isinstance(value, str) else f"{value:.4g}"
                settings.append(f"{words} = {shown}")
        return ", ".join(settings)

    def series(self, name: str) -> str:
        if name.startswith("all "):  # pooled over a family; the name of a real series never contains a space
            return f"All {family_named(name.removeprefix('all ')).title}"
        if name in self._series_titles:
            return _distinct(name, self._series_titles)
        return self.given.series.get(name, name)

    @cached_property
    def _series_titles(self) -> dict[str, str]:
        return {
            name: marked(self.given.series.get(name) or own.title or name, own.origin)
            for name, own in self.config.series.items()
        }

    def of_series(self, names: Collection[str]) -> str:
        return "; ".join(map(self.series, names)) if len(names) <= _MOST_NAMED else f"{len(names)} series"

    def specimen(self, name: str, series: str = "") -> str:
        """For the title of a panel, where a number alone would be unclear."""
        title = f"Specimen {name}" if name.isdigit() else name
        return f"{title}, {self.series(series)}" if series else title

    def programme(self, name: str, origin: str = TEST) -> str:
        is_series = name in self.config.series and self.config.series[name].origin == origin
        return self.series(name) if is_series else marked(name, origin)

    def sources(self, rows: pd.DataFrame) -> str:
        """For a caption, as in "Tests: Salerno. Simulations: Abaqus (simulated)."."""
        sentences = [
            f"{WORDS[str(origin)].many.capitalize()}: {self.of_series(series.unique())}."
            for origin, series in rows.groupby("origin", sort=False)["series"]
        ]
        return " ".join([*sentences, *self.notes_on_simulations(rows["series"])])

    def notes_on_simulations(self, series: Iterable[str]) -> list[str]:
        """The notes of simulated series state the error of their finite-element model, so they go with every result."""
        entries = (self.config.series[name] for name in dict.fromkeys(series) if name in self.config.series)
        return list(dict.fromkeys(entry.notes for entry in entries if entry.origin == SIMULATION and entry.notes))

    def field(self, field: Field) -> str:
        return self.given.fields.get(field.name) or field.title or capitalised(re.split(r"[;,:]", field.meaning)[0])

    def symbol(self, field: Field) -> str:
        """In plain text, with _ before a subscript. A field without a symbol has its title."""
        if not field.symbol or field.name in self.given.fields:
            return (
                field.name
                if _IS_A_SYMBOL.fullmatch(field.name) and field.name not in self.given.fields
                else self.field(field)
            )
        text = re.sub(
            r"\\(?:var)?(epsilon|alpha|beta|gamma|delta|phi|theta)", lambda name: _GREEK[name[1]], field.symbol
        )
        text = re.sub(r"\\mathrm|[{}\\]", "", text)
        return f"{text}{',' if '_' in text else '_'}c" if field.name.endswith("_c") and not text.endswith("c") else text

    def mode(self, mode: str, model: str = "") -> str:
        """The title of a mode or of a mechanism."""
        given = self.given.modes.get(f"{model}:{mode}") or self.given.modes.get(mode)
        return given or (f"mode {mode}" if 0 < len(mode) <= 3 else mode)

    def observed(self, mechanism: str) -> str:
        return f"failed in {self.mode(mechanism)}" if mechanism else "failure mode not reported"

    def quantity(self, quantity: Quantity) -> str:
        """In lower case, for use inside a sentence."""
        for family in map(family_named, family_names()):
            titles = {q.name: self.given.quantities.get(q.name) or q.words for q in family.quantities}
            if quantity.name in titles:
                return _distinct(quantity.name, titles)
        return quantity.words
