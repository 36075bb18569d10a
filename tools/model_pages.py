"""The page of each model, and the index of those pages, from the models' declarations."""

import inspect
import re
from collections.abc import Mapping, Sequence

from tools.markdown_text import bullets, code, escaped, field_meaning, python_unit, rules_table, table
from tools.validation import Evidence, validation
from tstubmodels.core.declare.family import Family
from tstubmodels.core.declare.model import Model, Option
from tstubmodels.report.citations import citation

_NOTICE = "<!-- `make docs` writes this page from the model's declaration. Do not edit it. -->\n"
_OF_FURTHER_ROWS = re.compile(r"_row_[2-9]$|_rows_(?!1_2$)")


def sketch_file(family: Family) -> str:
    return f"images/sketch-{family.name}.svg"


def _link(model: Model, folder: str = "") -> str:
    return f"[`{model.name}`]({folder}{model.name}.md)"


def _facts(model: Model) -> str:
    facts = {
        "Title": model.title,
        "Family": f"`{model.family}` ({model.family_spec.title})",
        "Level": f"[{model.level}](../models.md#levels)",
        "Source": citation(model.source),
        "From memory, not checked against a source": model.from_memory,
    }
    return "".join(f"- **{name}:** {escaped(text)}\n" for name, text in facts.items() if text)


def _if_not_given(model: Model, name: str) -> str:
    if not model.inputs[name]:
        return "optional"
    if (default := model.all_fields[name].default) is not None:
        return f"{default:g}"
    if name in model.family_spec.branches:
        return f"`{model.all_fields[name].choices[0]}`"
    has_rule = any(rule.field == name for rule in (*model.rules, *model.family_spec.rules))
    return "by rule" if has_rule else "required"


def _inputs(model: Model) -> list[str]:
    rows = [
        (f"`{field.name}`", python_unit(field.kind), field_meaning(field), _if_not_given(model, field.name))
        for field in (model.all_fields[name] for name in model.inputs)
    ]
    parts = [
        'The units are those of the Python functions; a file can use any unit. "By rule" means that a '
        "[rule](../fields.md#missing-values) can supply the value, if you give the fields that the rule needs. For "
        "example, a thickness can come from the name of a section. Some rules assume a typical value.\n",
        table(("Field", "Unit", "Meaning", "If not given"), rows),
    ]
    if model.family_spec.sketch:
        parts.insert(0, f"![The dimensions of a specimen](../{sketch_file(model.family_spec)})\n")
    if model.rules:
        parts += [
            "The model has its own rules, which are tried before those of its family:\n",
            rules_table(model.rules),
        ]
    return parts


def _option(value: Option) -> str:
    if isinstance(value, Model):
        return _link(value)
    if isinstance(value, bool):
        return f"`{str(value).lower()}`"
    return f"`{value if isinstance(value, str) else round(value, 4)}`"


def _options(model: Model) -> list[str]:
    if not model.options:
        return ["This model has no options.\n"]
    return [
        "To use other values, define a [variant](../config.md#variants).\n",
        table(("Option", "Value"), [(f"`{name}`", _option(value)) for name, value in model.options.items()]),
    ]


def _equations(model: Model, models: Sequence[Model]) -> list[str]:
    parts = [f"```text\n{inspect.getdoc(model.function)}\n```\n"]
    if others := [_link(other) for other in models if other.function is model.function and other is not model]:
        parts.append(f"The same equations are used, with other options or inputs, by {', '.join(others)}.\n")
    return parts


def _outputs(model: Model) -> list[str]:
    outputs = [output for output in model.all_outputs.values() if not _OF_FURTHER_ROWS.search(output.name)]
    rows = [
        (
            f"`{output.name}`" + (" (intermediate)" if output.working else ""),
            python_unit(output.kind),
            output.meaning + (f"; needs `{output.needs}`" if output.needs else ""),
            output.equation,
        )
        for output in outputs
    ]
    parts = [table(("Output", "Unit", "Meaning", "Equation in the source"), rows)]
    if model.modes:
        parts.append(f"The possible modes are {code(model.modes)}.\n")
    if model.has_curve:
        parts.append("The model also gives a curve, through `predict_curve`.\n")
    return parts


def _range(model: Model) -> list[str]:
    if not model.limits:
        return ["The model declares no limits of its range.\n"]
    return [
        "A case that breaks one of these limits is still calculated, and `outside_range` names the limit.\n",
        bullets(
            limit.text + (f" (only for: {', '.join(limit.outputs)})" if limit.outputs else "") for limit in model.limits
        ),
    ]


def model_page(model: Model, models: Sequence[Model], evidence: Evidence) -> str:
    sections = {
        "Inputs": _inputs(model),
        "Options": _options(model),
        "Equations": _equations(model, models),
        "Outputs": _outputs(model),
        "Range": _range(model),
        "Departures from the source, and limitations": [bullets(model.departures) or "None are recorded.\n"],
        "Validation": validation(model, evidence),
    }
    parts = [f"# {model.name}\n", _NOTICE, f"{escaped(model.summary)}\n", _facts(model)]
    for heading, section in sections.items():
        parts += [f"## {heading}\n", *section]
    return "\n".join([*parts, "[Back to the list of models](../models.md#all-models)\n"])


def model_index(families: Sequence[Family], models: Mapping[str, Model]) -> str:
    parts = []
    for family in families:
        rows = [(_link(m, "models/"), m.level, m.summary) for m in models.values() if m.family == family.name]
        parts += [f"### {family.title}\n", table(("Model", "Level", "Summary"), rows)]
    return "\n".join(parts)
