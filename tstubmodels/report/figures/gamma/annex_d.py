"""`kind: annex-d`: the diagram of EN 1990 Annex D."""

import pandas as pd

from tstubmodels.compare.origins import TEST
from tstubmodels.config.sections.base import Place
from tstubmodels.config.selections import Scope
from tstubmodels.core.errors import InputError
from tstubmodels.report.figures.gamma.composition import Composition, Points, statistics
from tstubmodels.report.figures.gamma.ratio import draw_against
from tstubmodels.report.figures.source import Kind, Source
from tstubmodels.stats.reliability import annex_d


class AnnexD(Points):
    def check_scope(self, at: Place, scope: Scope) -> None:
        super().check_scope(at, scope)
        if any(at.config.series[name].origin != TEST for name in scope.series):
            at.error("`kind: annex-d` leads to design values, so it takes no simulations. Use `kind: ratio`.")


def prepare(source: Source, layout: AnnexD) -> Composition:
    """For a model of one limit state, it keeps the tests that reliability.csv uses."""
    plot = Composition.of(source, layout).with_one_model_in_a_panel()
    rows = plot.rows
    is_left_out = rows["lower_bound"] & rows["model"].map(lambda name: bool(plot.titles.models[name].limit_state))
    if is_left_out.all():
        raise InputError("every test is a lower bound for these models, so Annex D has no test. Use `kind: ratio`.")
    plot.keep(~is_left_out)
    if count := len(rows[is_left_out].drop_duplicates(["series", "specimen"])):
        why = "Left out for a model of one limit state, because they did not fail in it"
        plot.not_drawn.append(f"{why}: {plot.words.counted(count)}.")
    return plot


def _marks(rows: pd.DataFrame) -> tuple[str, list[float]]:
    fit = annex_d(rows["test"].to_numpy(), rows["predicted"].to_numpy(), V_rt=0)
    return f"{statistics(rows)}\n$b$ = {fit['b']:.2f}\n$V_\\delta$ = {fit['V_delta']:.3f}", [fit["b"]]


def draw(plot: Composition) -> None:
    explanation = "The solid line is r_e = r_t. The dashed line is r_e = b r_t of EN 1990 Annex D."
    caption = plot.caption(f"Experimental against theoretical {plot.titles.quantity(plot.quantity)}", explanation)
    draw_against(plot, caption, ("r_t", "r_e"), _marks)


KIND = Kind(AnnexD, prepare, draw)
