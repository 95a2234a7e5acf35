"""A review, as a notebook or a script uses it."""

import hashlib
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from cohonb._refusal import Refusal
from cohonb._sheets import read_limited
from cohonb.display._memo import Section
from cohonb.review._findings import Findings, find
from cohonb.review._json import as_json
from cohonb.review._options import Options
from cohonb.review._summary import summary


@dataclass(frozen=True, repr=False)
class Document:
    """A file that is held in memory: an example or an upload."""

    name: str
    content: bytes

    def __repr__(self) -> str:
        return self.content.decode("utf-8", "replace").rstrip()


def _sealed(page: bytes) -> bytes:
    """A page with its own checksum at the end, by which an untouched memo is known again."""
    return page + b"<!-- cohonb memo %s -->\n" % hashlib.sha256(page).hexdigest().encode()


class Review:
    """One stock's review. Printed, it is the summary that ``cohonb review`` gives."""

    def __init__(self, found: Findings) -> None:
        self._found = found

    def __repr__(self) -> str:
        return summary(self._found)

    @property
    def numbers(self) -> dict[str, Any]:
        """All that ``cohonb review --json`` gives."""
        return as_json(self._found)

    @property
    def broods(self) -> pd.DataFrame:
        """``spawners`` and ``recruits`` by brood year, as the goal rests on them.

        The recruits are adjusted for marine survival if the goal is. With counts alone there are
        no rows.
        """
        basis = self._found.fitted and self._found.fitted.basis
        if not (basis and basis.checks):
            return pd.DataFrame({"spawners": [], "recruits": []}).rename_axis("brood_year")
        years = pd.Index(basis.checks.years, name="brood_year")
        return pd.DataFrame(
            {"spawners": basis.checks.fit.spawners, "recruits": basis.recruits}, years
        )

    @property
    def escapements(self) -> pd.Series:
        """The escapement, or the filled survey index, of each year that has one."""
        stock = self._found.stock
        counts = pd.Series(stock.escapement, pd.Index(stock.years, name="year"), name="escapement")
        return counts.dropna() if stock.broods else counts[stock.counted]

    def show(self, part: str) -> Section:
        """One part of the memo, to show in a notebook.

        The parts are "reading", "escapements", "fit", "diagnostics", "posterior", "profiles",
        "one point", "ranges", "data" and "record".
        """
        from cohonb.review._sections import PARTS, section  # loads matplotlib

        if part not in PARTS:
            raise ValueError(f"part must be one of {', '.join(map(repr, PARTS))}, not {part!r}.")
        found = section(self._found, part)
        reason = self._found.no_goal or "These data and options do not allow it."
        return found if found.blocks else Section(found.title, [f"Nothing to show. {reason}"])

    def _memo(self, finding: str = "") -> bytes:
        from cohonb.review._sections import memo  # loads matplotlib

        return _sealed(memo(self._found, finding).encode("utf-8", "replace"))

    def save_memo(self, path: str | os.PathLike[str], finding: str = "") -> None:
        """Write the memo as one HTML page, with the analyst's finding if there is one yet.

        It replaces only an earlier memo that has not been edited and whose finding, if it has
        one, is being given anew.
        """
        target = Path(path)
        if target.suffix.lower() not in (".html", ".htm"):
            raise Refusal(f"{path}: a memo is a web page, so its name must end in .html.")
        if target.exists() and (old := target.read_bytes()):
            if old != _sealed(old.rpartition(b"<!-- cohonb memo")[0]):
                raise Refusal(f"{path} is not an unedited memo, so it was kept. Use another name.")
            if b'<ul class="finding">' in old and not finding.strip():
                raise Refusal(f"{path} holds a finding, so it was kept. Use another name.")
        page = self._memo(finding)
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_bytes(page)


def review(file: str | os.PathLike[str] | Document, **options: Any) -> Review:
    """Review the stock in a CSV or xlsx file. The options are those of ``cohonb review``.

    A range is a pair, as in ``goal=(4000, 9200)``, and ``column`` is a dict, as in
    ``column={"escapement": "C"}``. A file that is faulty or ambiguous raises a ``ValueError``
    that says what to correct or choose. If the data give no goal, the review says why.

    >>> from cohonb.review import example_file
    >>> round(review(example_file("berners")).numbers["s_msy"])
    4440
    """
    if not isinstance(file, Document):
        file = Document(str(file), read_limited(file))
    return Review(find(file.content, file.name, Options(**options)))
