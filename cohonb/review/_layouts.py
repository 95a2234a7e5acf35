"""Decide which layout a table has, and so what each column holds. Ask where it could be either."""

import re

import numpy as np

from cohonb._refusal import Refusal
from cohonb.methods._types import Floats
from cohonb.review._account import Account
from cohonb.review._ages import slant, take_ages
from cohonb.review._cells import Cells, are_shares, mostly
from cohonb.review._columns import Columns, Plan
from cohonb.review._options import Options


def _are_surveys(columns: Columns) -> bool:
    if columns.plan.layout or columns.has("streams", "escapement"):
        return columns.plan.layout == "surveys" or columns.has("streams")
    heading = columns.table.heading
    if any(not heading(c).names_stream for c in columns.headed("recruits", "return")):
        return False
    counts = columns.headed("", "count", "escapement")
    if any(heading(column).says_escapement for column in counts):
        return False
    if any(heading(column).age for column in columns.free):
        return False
    named = [column for column in counts if heading(column).names_stream]
    plain = [column for column in counts if heading(column).is_name]
    if columns.headed("harvest", "run") and len(named) < len(counts):
        return False
    return (len(named) > 1 and set(named) <= set(plain)) or len(plain) > 3


def _take_streams(columns: Columns) -> None:
    if not columns.has("streams"):
        heads = {column: columns.table.heading(column) for column in columns.free}
        streams = [
            column
            for column, head in heads.items()
            if head.label and head.role != "total" and not head.says_total
            if head.role in ("", "count", "escapement") or head.names_stream
        ] or columns.headed("")
        values = np.nan_to_num(columns.cells.rough(streams))
        sums = np.isclose(2 * values, values.sum(1, keepdims=True), rtol=0.002).all(0)
        if len(streams) > 2 and sums.sum() == 1:
            columns.drop([streams.pop(int(sums.argmax()))], "not used: a total")
        columns.give("streams", streams)
    if not columns.has("streams"):
        raise columns.account.refusal("no column holds counts. Give --column streams=B:F.")
    columns.drop(columns.plan.roles["streams"], "a stream of the index")
    columns.plan.layout = "surveys"


def _is_shaped(columns: Columns) -> bool:
    """Whether the table has the marks of a layout that is read by position."""
    return bool(columns.plan.ages) or any(
        h.words == "cv e" for h in columns.table.headings.values()
    )


def _take_escapement(columns: Columns) -> None:
    stock = [c for c in columns.free if columns.table.heading(c).words == "stock"]
    columns.take("escapement", columns.headed("escapement") or stock or columns.headed("count"))
    columns.take("escapement", columns.headed("total") if len(columns.free) == 1 else [])
    if columns.has("escapement"):
        return
    unknown = columns.headed("")
    if len(columns.free) == 1 and columns.table.heading(columns.free[0]).words == "n":
        unknown = columns.free  # alone, N is a number of fish and not a run
    after = [column for column in unknown if column > columns.table.year]
    shaped = columns.plan.layout or len(unknown) == 1 or (len(unknown) == 2 and _is_shaped(columns))
    if shaped and unknown:
        return columns.by_position("escapement", after or unknown)
    if not columns.free:
        raise columns.account.refusal(
            "no column holds an escapement. If formulas give it, open the file in a "
            "spreadsheet and save it again, so that their values are stored."
        )
    raise columns.account.refusal(
        f"no heading says which is the escapement: {columns.names(columns.free)}. Give "
        f"--column escapement={columns.account.letter(columns.free[0])} or the like; or --layout "
        "pairs for year, spawners, recruits; or --layout surveys for a column a stream."
    )


def _either(columns: Columns, cause: str, **layouts: str) -> Refusal:
    choices = ", or ".join(f"--layout {name} if {when}" for name, when in layouts.items())
    return columns.account.refusal(f"{cause}. Give {choices}.")


def _numbers(columns: Columns, which: list[int]) -> Floats:
    rough = columns.cells.rough(which)
    return rough.sum(axis=1) if which else np.full(len(rough), np.nan)


def _is_annual(columns: Columns, total: list[int]) -> bool:
    """Whether there is a run: one so headed, or a total that is escapement plus harvest."""
    roles = columns.plan.roles
    added = _numbers(columns, roles["escapement"]) + _numbers(columns, roles.get("harvest", [])[:1])
    given = _numbers(columns, total[:1])
    return columns.has("run") or mostly(np.isclose(given, added, rtol=0.01), given + added)


def _layout_without_ages(columns: Columns, by_brood: bool) -> str:
    returns, totals, unknown = columns.headed("return"), columns.headed("total"), columns.headed("")
    annual = _is_annual(columns, returns or totals)
    if columns.has("recruits") or (by_brood and (returns or totals or annual)):
        return "pairs"
    if returns and not annual:
        spawners = _numbers(columns, columns.plan.roles["escapement"])
        if not (_numbers(columns, returns[:1]) < spawners).any():  # as a run never is
            columns.account.warnings.append(
                f"The return in {columns.names(returns)} was taken to be from that row's "
                "spawners. If it is the run of that calendar year, give --layout escapement."
            )
        return "pairs"
    if len(unknown) == 1 and (_is_shaped(columns) or (by_brood and len(columns.free) == 1)):
        return "pairs"
    if annual or columns.has("harvest", "rate"):
        return "run" if columns.options.one_age else "escapement"
    third = unknown or totals
    if len(third) == 1 and set(columns.free) == set(third) and columns.cells.like_fish(third[0]):
        cause = f"its heading does not say what {columns.names(third)} is"
        raise _either(columns, cause, pairs="it is the recruits", escapement="it is not")
    return "escapement"


def _layout_with_ages(columns: Columns, by_brood: bool) -> str:
    ages = columns.cells.rough(list(columns.plan.ages))
    total = columns.headed("return") or columns.headed("total")
    spawners = _numbers(columns, columns.plan.roles["escapement"])
    annual, lie = _is_annual(columns, total), slant(ages, list(columns.plan.ages.values()))
    sums = np.nansum(ages, axis=1)
    samples = mostly(sums < spawners / 5, np.where(sums > 0, spawners, np.nan)) and lie != "brood"
    if are_shares(ages) or samples:
        of_runs = not by_brood and (annual or columns.has("harvest", "rate"))
        if (columns.has("recruits") and not of_runs) or (by_brood and total):
            return "pairs"
        if not by_brood:
            return "run"
        cause = "it is headed by brood year, but its ages are not returns in fish"
    elif not by_brood and (annual or columns.has("harvest", "rate") and lie != "brood"):
        return "run"
    elif columns.has("recruits"):
        return "brood"
    elif by_brood and lie == "run":
        cause = (
            "it is headed by brood year, but its first years lack the old ages and its last "
            "years lack none, as in a table by return year"
        )
    elif by_brood or lie == "brood":
        return "brood"
    elif re.search("return|run|calendar", columns.table.heading(columns.table.year).words):
        return "run"
    elif (_numbers(columns, total[:1]) < spawners).any():  # as a run never is
        return "brood"
    else:
        cause = "nothing says whether the ages are by brood year or by calendar year"
    raise _either(
        columns,
        cause,
        brood="a row holds the returns from that year's spawners",
        run="it holds the fish that came back in that year",
    )


def _choose_layout(columns: Columns) -> str:
    plan = columns.plan
    sampled = np.nansum(columns.cells.rough(list(plan.ages)), axis=1) > 0
    if plan.ages and sampled.sum() < 2 < len(sampled):
        columns.drop(list(plan.ages), "not used: ages in one row only")
        columns.account.notes.append("Ages are in one row only, so they give no brood table.")
        plan.ages = {}
    by_brood = columns.table.heading(columns.table.year).names_brood
    return (_layout_with_ages if plan.ages else _layout_without_ages)(columns, by_brood)


def _take_returns(columns: Columns) -> None:
    """Now that the layout is known, "return" and "total" mean recruits or run."""
    layout, roles = columns.plan.layout, columns.plan.roles
    role, other = ("recruits", "run") if layout in ("pairs", "brood") else ("run", "recruits")
    loose = columns.headed("return") or columns.headed("total")
    if layout == "brood" or (layout != "pairs" and columns.has("harvest", "rate")):
        loose = columns.headed("return")  # a bare total may be that of the scale sample
    columns.take(role, loose * (layout != "escapement" or _is_annual(columns, loose)))
    if layout == "brood":
        columns.take(role, columns.headed("total"))
    if layout != "escapement" and role not in roles and columns.has(other):
        columns.give(role, roles.pop(other))
    unknown = columns.headed("")
    if layout == "pairs" or (layout == "run" and not columns.has("harvest", "rate")):
        after = [column for column in unknown if column == max(roles["escapement"]) + 1]
        columns.by_position(role, after or unknown * (layout == "pairs"))
    spare = ["run", "harvest", "rate"] if role == "recruits" else ["recruits"]
    for name in spare + ["survival"] * (layout == "escapement"):
        columns.drop(roles.pop(name, []), "not used")
    if layout in ("pairs", "escapement"):
        columns.drop(list(columns.plan.ages), "not used")
        columns.plan.ages = {}
    rivals = roles.get("harvest", [])
    if len(rivals) > 1 and "harvest" not in columns.options.column:
        if layout == "run" and not columns.has("run"):
            raise columns.which("harvest", rivals)
        columns.drop(rivals, "not used" if columns.has("run") else "harvest, each on its own")


def _require_columns(columns: Columns) -> None:
    layout, ages, refusal = columns.plan.layout, columns.plan.ages, columns.account.refusal
    if layout == "pairs" and not columns.has("recruits"):
        raise refusal("no column holds recruits. Give --column recruits=LETTER.")
    if not ages and (layout == "brood" or (layout == "run" and not columns.options.one_age)):
        single = " If all fish return at one age, give it, as in --ages 4." * (layout == "run")
        raise refusal(f"no column is headed as an age, like A3 or a1.1.{single}")
    shares = not ages or are_shares(columns.cells.rough(list(ages)))
    if layout == "run" and shares and not columns.has("run", "harvest", "rate"):
        raise refusal(
            "there is no run or harvest to split by age. Give --column run=LETTER or "
            "--column harvest=LETTER, or --layout escapement to use the counts alone."
        )
    if layout == "brood" and shares:
        raise refusal("the ages are shares, not fish. Give --layout pairs to use the totals.")


def plan_columns(cells: Cells, options: Options, account: Account) -> Plan:
    """Assign the columns, and write each one's use in the account."""
    columns, heading = Columns(cells, options, account), cells.table.heading
    flags = [c for c in sorted(cells.filled) if heading(c).role == "flag" and cells.is_flag(c)]
    columns.take("flag", flags)
    columns.narrow_to_stock()
    if _are_surveys(columns):
        _take_streams(columns)
        columns.take("rate", columns.headed("rate"))
    else:
        take_ages(columns)
        _take_escapement(columns)
        for role in ("recruits", "run", "rate", "survival"):
            columns.take(role, columns.headed(role))
        columns.take("harvest", columns.headed("harvest"), rivals=True)
        columns.plan.layout = columns.plan.layout or _choose_layout(columns)
        _take_returns(columns)
        _require_columns(columns)
    columns.record()
    return columns.plan
