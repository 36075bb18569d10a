"""The files that a series' entry names."""

import glob
import re
from pathlib import Path

from tstubmodels.config.sections.series import SRCONED_CURVES, Coupons, Series

PLACEHOLDER = re.compile(r"\{([^{}]+)\}")


def curve_files(series: Series) -> dict[str, Path]:
    """The files that fit the series' pattern, by specimen."""
    if series.curves is None or "{specimen}" not in series.curves.files:
        return {}
    before, _, after = Path(series.curves.files).as_posix().partition("{specimen}")
    folder = Path(before + "x").parent
    pattern = re.compile(f"{re.escape(before)}([^/]+){re.escape(after)}")
    candidates = sorted(path for path in folder.glob("/".join("*" * (after.count("/") + 1))) if path.is_file())
    return {match[1]: path for path in candidates if (match := pattern.fullmatch(path.as_posix()))}


def shared_curve_file(series: Series) -> Path | None:
    """The one file that holds the curves of all specimens, if the series has such a file."""
    return Path(series.curves.files) if series.curves and "{specimen}" not in series.curves.files else None


def coupon_files(coupons: Coupons | None) -> list[Path]:
    """The files that fit the pattern of the coupons, whatever its placeholders stand for."""
    if coupons is None:
        return []
    literals = re.split(r"\*+", PLACEHOLDER.sub("*", coupons.files))
    pattern = Path("*".join(map(glob.escape, literals)))
    found = Path(pattern.anchor).glob(str(pattern.relative_to(pattern.anchor))) if pattern.name else []
    # Excel keeps a lock file, ~$NAME, beside an open workbook.
    return sorted(path for path in found if path.is_file() and not path.name.startswith("~$"))


def discrepancies_file(series: Series) -> Path:
    return Path(str(series.printed)).with_name("discrepancies.csv")


def raw_files(series: Series) -> list[Path]:
    if series.format == "srconed":
        curves = (Path(series.file).parent / SRCONED_CURVES).glob("*/*/*")
        return [Path(series.file), *sorted(path for path in curves if path.is_file())]
    shared = shared_curve_file(series)
    records = [shared] if shared else curve_files(series).values()
    joined = (Path(join.file) for join in series.join if join.file)
    return list(dict.fromkeys([Path(series.file), *joined, *records, *coupon_files(series.coupons)]))


def printed_files(series: Series) -> list[Path]:
    files = (Path(series.printed), discrepancies_file(series)) if series.printed else ()
    return [path for path in files if path.is_file()]
