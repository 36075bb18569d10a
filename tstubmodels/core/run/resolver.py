"""Find the chain of rules that leads from the given fields to another."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache

from tstubmodels.core.declare.fields import Field
from tstubmodels.core.declare.rules import Rule, parameters


@cache
def _constant(value: float) -> Callable[[], float]:
    """One function for each value, because `parameters` remembers every function that it sees."""
    return lambda: value


class Resolver:
    """Finds chains of rules. `seeking` holds the fields that wait for the current one, which prevents circles."""

    def __init__(self, rules: Iterable[Rule], fields: Mapping[str, Field], given: Iterable[str]) -> None:
        self.fields = fields
        self.given = set(given)
        self.rules_for: dict[str, list[Rule]] = {}
        for rule in rules:
            self.rules_for.setdefault(rule.field, []).append(rule)

    def chain(self, name: str, may_assume: bool, seeking: tuple[str, ...]) -> list[Rule] | None:
        """The rules to apply in order, or None if nothing leads to the field."""
        if name in self.given:
            return []
        if name in seeking:
            return None
        steps = self._first_that_applies(name, False, seeking)
        if steps is None:
            steps = self._first_that_applies(name, may_assume, seeking, may_complete=True)
        default = self.fields[name].default if name in self.fields else None
        if steps is None and default is not None:
            steps = [Rule(name, "default", f"{default:g}", _constant(default))]
        return steps

    def _first_that_applies(
        self, name: str, may_assume: bool, seeking: tuple[str, ...], may_complete: bool = False
    ) -> list[Rule] | None:
        for rule in self.rules_for.get(name, ()):
            if may_assume or rule.provenance != "assumed" or (may_complete and rule.completes):
                steps, lacking = self.inputs(parameters(rule.function), may_assume, (*seeking, name))
                if not lacking:
                    return [*steps, rule]
        return None

    def inputs(
        self, wanted: Mapping[str, bool], may_assume: bool = True, seeking: tuple[str, ...] = ()
    ) -> tuple[list[Rule], list[str]]:
        """The steps to the wanted fields, and the missing required fields. An optional field is never assumed."""
        steps: dict[str, Rule] = {}
        lacking = []
        for name, required in wanted.items():
            chain = self.chain(name, may_assume and required, seeking)
            if chain is not None:
                for step in chain:
                    steps.setdefault(step.field, step)
            elif required:
                lacking.append(name)
        return list(steps.values()), lacking

    def alternative(self, name: str, seeking: tuple[str, ...] = ()) -> list[str]:
        """The fewest other fields from which a missing field would follow."""
        options: list[list[str]] = []
        for rule in self.rules_for.get(name, ()):
            if set(parameters(rule.function)) & set(seeking):
                continue
            _, lacking = self.inputs(parameters(rule.function), seeking=(*seeking, name))
            # Ask only for fields, and for a measured value rather than a grade or a section.
            if all(source in self.fields and not self.fields[source].is_label for source in lacking):
                options.append([asked for source in lacking for asked in self._to_ask_for(source, (*seeking, name))])
        fewest = min(options, key=len, default=[])
        return list(dict.fromkeys(fewest))

    def _to_ask_for(self, name: str, seeking: tuple[str, ...]) -> list[str]:
        if self.fields[name].role == "intermediate":
            return self.alternative(name, seeking) or [name]
        return [name]
