"""The block of age columns, and which way its rows are dated."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from cohonb.methods._types import Floats
from cohonb.review._account import some
from cohonb.review._cells import are_shares
from cohonb.review._columns import Columns
from cohonb.review._headings import Age


def _groups(columns: Columns, among: list[int]) -> list[dict[int, int]]:
    """Runs of age columns. A new run starts where the style changes or an age comes again."""
    groups: list[dict[int, Age]] = []
    ages = {c: age for c in among if (age := columns.table.heading(c).age)}
    for column, age in ages.items():
        near = [ages[c] for c in (column - 1, column + 1) if c in ages]
        if age.second is None and any(a.second and a.first == age.first for a in near):
            age = replace(age, second=0)  # a spreadsheet shows age 2.0 as 2
        last = list(groups[-1].values()) if groups else []
        same = last and last[0].style == age.style
        same = same and (last[0].second is None) == (age.second is None)
        if not same or (age.first, age.second) in [(a.first, a.second) for a in last]:
            groups.append({})
        groups[-1][column] = age
    return [
        # Gilbert-Rich ages, such as 4_2, start with the total age.
        {c: a.first for c, a in group.items()}
        if all(a.mark == "_" and a.first > max(a.second or 0, 2) for a in group.values())
        else {c: a.total for c, a in group.items()}
        for group in groups
    ]


def _same_shares(columns: Columns, one: dict[int, int], other: dict[int, int]) -> bool:
    if list(one.values()) != list(other.values()):
        return False
    first, second = (np.nan_to_num(columns.cells.rough(list(group))) for group in (one, other))
    first, second = (t / np.maximum(t.sum(1, keepdims=True), 1e-9) for t in (first, second))
    return bool(np.allclose(first, second, atol=0.006))


def take_ages(columns: Columns) -> None:
    """Choose one block of ages, preferring numbers of fish to shares."""
    if "ages" in columns.plan.roles:
        among = columns.plan.roles["ages"]
        if wrong := [c for c in among if not columns.table.heading(c).age]:
            raise columns.account.refusal(
                f"no age can be read in {columns.names(wrong)}. Head ages like A3 or a1.1."
            )
        groups = [{c: a for group in _groups(columns, among) for c, a in group.items()}]
    else:
        groups = _groups(columns, columns.free)
        groups = [group for group in groups if len(group) > 1] or groups
        if len(groups) > 1:
            groups = [g for g in groups if not are_shares(columns.cells.rough(list(g)))] or groups
    if len(groups) > 1 and not all(_same_shares(columns, groups[0], group) for group in groups[1:]):
        spans = [
            f"{columns.account.letter(min(g))}:{columns.account.letter(max(g))}" for g in groups
        ]
        raise columns.account.refusal(
            f"there are several blocks of ages: {some(spans)}. Choose one, as in "
            f"--column ages={spans[0]}."
        )
    others = [column for column in columns.free if columns.table.heading(column).age]
    columns.drop(others, "not used: another block of ages")
    columns.plan.ages = groups[0] if groups else {}
    columns.plan.roles.pop("ages", None)
    columns.uses |= {column: f"total age {age}" for column, age in columns.plan.ages.items()}


def slant(table: Floats, ages: list[int]) -> str:
    """Which way the unknown corners lie. A brood table's last rows lack their old ages."""
    columns = defaultdict(list)
    for column, age in enumerate(ages):
        columns[age].append(column)
    seen = np.array([np.nansum(table[:, columns[age]], 1) > 0 for age in sorted(columns)])
    seen = seen[seen.mean(1) > 0.5]  # a rare age is often absent by chance
    if len(seen) < 2:
        return ""
    first, last = seen.argmax(1), seen[:, ::-1].argmax(1)
    if (np.diff(last) > 0).all() or (np.diff(first) < 0).all():
        return "brood"
    return "run" if (np.diff(first) >= 0).all() and first[-1] - first[0] > 1 else ""
