"""The section `models.formulas`."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, ConfigDict

from tstubmodels.config.sections.base import Section, as_list, key

MOST_NAMES, MOST_LIMITS = 200, 30


class Formula(Section):
    """Its other keys are the quantities of the family, each with its formula. config/formulas.py checks them."""

    model_config = ConfigDict(extra="allow")

    family: str = key(..., "The family of specimens.")
    level: Literal["ultimate", "plastic", "design", "allowable"] = key(
        ..., "[What it predicts](models.md#levels): `ultimate`, `plastic`, `design` or `allowable`."
    )
    title: str = key("", "Its name in figures and tables.")
    source: str = key("", "A citation.")
    options: dict[str, float] = key({}, "Constants that a variant can change or fit.", max_length=MOST_NAMES)
    let: dict[str, str] = key({}, "Intermediate values, each with its formula.", max_length=MOST_NAMES)
    mechanisms: dict[str, str] = key({}, "The mechanism of each mode that is not named after one.")
    limit_state: str = key("", "The mechanism, if the model describes only one.")
    limits: Annotated[list[str], BeforeValidator(as_list)] = key(
        [], "Conditions of validity, such as `t_f <= 40`.", max_length=MOST_LIMITS
    )
