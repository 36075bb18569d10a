"""The figure of an entry of `reliability`: β against the load ratio."""

from matplotlib.artist import Artist

from tstubmodels.reliability.calibration import Calibration
from tstubmodels.report.figures.paper.gallery import ONE_COLUMN, Gallery, legend_below
from tstubmodels.report.figures.paper.styles import colour
from tstubmodels.report.file_names import BETA_FIGURE
from tstubmodels.report.tables.of_reliability import basis, doubts, subject


def draw_reliability(gallery: Gallery, found: Calibration) -> None:
    entry, is_one_case = found.entry, len(found.cases) == 1
    data = found.curve.groupby("load_ratio").agg(
        beta_least=("beta", "min"), beta_greatest=("beta", "max"), low=("beta_low", "min"), high=("beta_high", "min")
    )
    data["beta_sampling_least"] = found.betas.groupby("load_ratio")["beta_sampling"].min()
    data = data.reset_index().assign(target=entry.target)
    sentences = [f"Reliability index β against the load ratio, for {subject(found, gallery.titles)}."]
    if found.error.draws:
        of_what = "β" if is_one_case else "the least β"
        sentences.append(f"The interval is that of {of_what}, and allows only for the small number of tests.")
    caption = " ".join([*sentences, basis(found, gallery.titles), *doubts(found)])

    with gallery.figure(BETA_FIGURE, ONE_COLUMN, 62, caption, data) as figure:
        axes, x, least = figure.subplots(), data["load_ratio"], "" if is_one_case else ", least"
        marker = "_" if len(data) == 1 else ""  # a line through one point would not show
        handles: list[Artist] = [*axes.plot(x, data["beta_least"], marker + "-", color=colour(0), label=f"FORM{least}")]
        if not is_one_case:
            handles += axes.plot(x, data["beta_greatest"], marker + "-.", color=colour(0), label="FORM, greatest")
        sampled = data["beta_sampling_least"]
        handles += axes.plot(x, sampled, "o", color=colour(1), fillstyle="none", label=f"Sampling{least}")
        if found.error.draws:
            label = f"{100 * found.confidence:g} % interval{least}"
            width = 4 if len(data) == 1 else 0
            handles.append(axes.fill_between(x, data["low"], data["high"], color="0.87", lw=width, label=label))
        handles.append(axes.axhline(entry.target, color="black", linestyle="--", label=f"Target, {entry.target:g}"))
        axes.set(xlabel="Nominal variable / permanent load, $Q/G$", ylabel=r"Reliability index $\beta$")
        if len(data) == 1:
            axes.set_xticks(x)
        legend_below(figure, handles)
