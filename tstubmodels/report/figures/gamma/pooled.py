"""The automatic figures that show all test series of a family together, or one series of simulations."""

import numpy as np
import pandas as pd

from tstubmodels.compare.analyse.residuals import dependence, residual_terms
from tstubmodels.compare.analyse.summaries import trend_fields
from tstubmodels.compare.origins import TEST
from tstubmodels.compare.run.predictions import quantity_of
from tstubmodels.core.declare.model import LEVELS
from tstubmodels.report.figures.gamma import distribution, ratio, trend
from tstubmodels.report.figures.gamma.composition import Composition, Points
from tstubmodels.report.figures.gamma.gamma_plots import DOTTED
from tstubmodels.report.figures.gamma.programmes import Programmes
from tstubmodels.report.figures.gamma.programmes import draw as draw_programmes
from tstubmodels.report.figures.paper.gallery import Gallery, lettered, set_ranges
from tstubmodels.report.figures.paper.styles import Styles, draw_points, plain
from tstubmodels.stats.scores import error

_MOST_FOREST_MODELS = 4


def _needs_log_axis(values: pd.Series) -> bool:
    return values.max() > 8 * values.min()


def _without_repeated_models(rows: pd.DataFrame) -> pd.DataFrame:
    """Leave out a model that predicts the same values as an earlier one. Variants often have the same stiffness."""
    first_models: dict[tuple[float, ...], object] = {}
    for model, gamma in rows.groupby("model", sort=False)["gamma"]:
        first_models.setdefault(tuple(gamma.round(9)), model)
    return rows[rows["model"].isin(first_models.values())]


def _best_first(rows: pd.DataFrame) -> list[str]:
    """The models, ordered by the number of programmes that they cover, and then by their error."""
    by_model = rows.groupby("model")
    programmes = by_model["programme"].nunique()
    errors = by_model["gamma"].agg(lambda gamma: error(np.log(gamma.to_numpy())))
    return sorted(programmes.index, key=lambda model: (-programmes[model], errors[model]))


def _trend_plot(gallery: Gallery, rows: pd.DataFrame, styles: Styles) -> None:
    model = gallery.titles.models[rows["model"].iloc[0]]
    name = f"trend-{model.name}-{quantity_of(rows).name}"
    inputs = trend_fields(model.family_spec, gallery.titles.config.statistics)
    terms = [term for term in inputs if term in model.all_fields and rows[term].nunique() > 1]
    if terms and gallery.wants(name):
        trend.draw(Composition(gallery, name, Points(shape="none", statistics=False), rows, styles).against(terms))


def _residual_plot(gallery: Gallery, rows: pd.DataFrame, styles: Styles, in_overview: bool) -> None:
    model, settings = gallery.titles.models[rows["model"].iloc[0]], gallery.titles.config.statistics
    name, failed = f"residuals-{model.name}-{quantity_of(rows).name}", rows[~rows["lower_bound"]]
    terms = residual_terms(model.family_spec, settings)
    fits = {term: fit for term in terms if (fit := dependence(failed, term, settings.confidence))}
    if not (fits and gallery.wants(name, in_overview)):
        return
    plot = Composition(gallery, name, Points(shape="none", log="both"), failed, styles).against(list(fits))
    caption = (
        f"How γ of the {plot.titles.quantity(plot.quantity)} depends on the inputs. Model: "
        f"{plot.titles.model(model.name)}. {plot.words.many.capitalize()}: the {len(failed)} that reached failure, "
        f"from {failed['programme'].nunique()} programmes. Each line is a power law, fitted with the programme as a "
        f"random effect. Its exponent and {settings.confidence:.0%} confidence interval are written above the panel. "
        "The line is dashed if the interval includes 0."
    )
    caption = " ".join([caption, *plot.not_drawn])
    columns, lines, width = plot.grid_size()
    with plot.figure(caption, columns, width, 8 + 48 * lines, sharey=True) as grid:
        for number, ((axes, points), fit) in enumerate(zip(grid, fits.values(), strict=True)):
            draw_points(axes, points, "x", "gamma", markersize=2.5)
            x = np.array([points["x"].min(), points["x"].max()])
            x_as_fitted = x * fit["least"] / x[0]  # the fit is in N and mm, and the axis may be in other units
            gamma = np.exp(fit["intercept"]) * x_as_fitted ** fit["exponent"]
            axes.plot(x, gamma, color="black", linestyle="-" if fit["significant"] else "--", zorder=4)
            axes.axhline(1, **DOTTED)
            axes.set(xlabel=points["x_label"].iloc[0], ylabel="" if number % columns else plot.gamma_label)
            exponent = f"{fit['exponent']:z.2f} ± {fit['exponent_high'] - fit['exponent']:.2f}".replace("-", "−")
            name_if_alone = f"{plain(plot.titles.model(model.name))}\n" if len(grid) == 1 else ""
            axes.set_title(name_if_alone + lettered(number, len(grid), exponent), loc="left")
        for axes, _ in grid:
            set_ranges(axes, "both")


def _quantity_plots(gallery: Gallery, rows: pd.DataFrame, styles: Styles) -> None:
    """All figures that compare the models on one quantity."""
    quantity, models = quantity_of(rows), gallery.titles.models
    is_strength = quantity == models[rows["model"].iloc[0]].family_spec.strength
    levels = {f"-{level}": rows[rows["level"] == level] for level in LEVELS if (rows["level"] == level).any()}
    if gallery.wants(name := f"distribution-{quantity.name}"):
        distribution.draw(
            Composition(gallery, name, distribution.Distribution(shape="none"), pd.concat(levels.values()), styles)
        )

    groups = levels if is_strength else {"": _without_repeated_models(rows)}
    is_simulated = (rows["origin"] != TEST).any()  # each such series has these figures, so its overview has only one
    for number, (suffix, group) in enumerate(groups.items()):
        name = f"models-{quantity.name}{suffix}"
        is_main = is_strength and number == 0 if is_simulated else group["model"].nunique() > 1 or len(groups) == 1
        if gallery.wants(name, in_overview=is_main):
            layout: Points = Points(
                log="both" if _needs_log_axis(group["test"]) else "none", shape="mechanism" if is_strength else "none"
            )
            ratio.draw(Composition(gallery, name, layout, group, styles))

    # The remaining figures use the level whose models cover the most programmes.
    main = max(groups.values(), key=lambda group: group.groupby("model")["programme"].nunique().median())
    ranked, name, programmes = _best_first(main), f"programmes-{quantity.name}", main["programme"].nunique()
    if programmes > 1 and gallery.wants(name, in_overview=is_strength or programmes >= 10):
        shown = main[main["model"].isin(ranked[:_MOST_FOREST_MODELS])]
        layout = Programmes(log="x" if _needs_log_axis(shown["gamma"]) else "none")
        draw_programmes(Composition(gallery, name, layout, shown, styles))
    # Fitting removes trends, so the overview shows the residuals of the best model that is not fitted.
    best_published = next((model for model in ranked if not models[model].fit), "")
    for model, of_model in rows.groupby("model", sort=False):
        _residual_plot(gallery, of_model, styles, in_overview=is_strength and model == best_published)


def pooled_plots(gallery: Gallery, predictions: pd.DataFrame, styles: Styles) -> None:
    """`predictions` needs a column for each input that γ is plotted against, in N and mm."""
    for _, rows in predictions.groupby(["model", "quantity"], sort=False):
        _trend_plot(gallery, rows, styles)
    for _, rows in predictions.groupby("quantity", sort=False):
        _quantity_plots(gallery, rows, styles)
