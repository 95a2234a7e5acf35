"""The notebook's upload box. The caller supplies the review."""

import base64
from collections.abc import Callable
from html import escape
from itertools import count
from pathlib import Path, PureWindowsPath

import ipywidgets as widgets

from cohonb._refusal import Refusal
from cohonb._sheets import tidy

_STILL = "Run this cell to get a button that uploads a CSV or xlsx file and reviews it."


class UploadBox:
    """``respond`` takes a file's name, its bytes and typed options, and gives text and a page."""

    def __init__(self, respond: Callable[[str, bytes, str], tuple[str, bytes]]) -> None:
        self._respond = respond
        self._file: tuple[str, bytes] | None = None
        self._upload = widgets.FileUpload(accept=".csv,.tsv,.txt,.xlsx,.xlsm", description="Upload")
        self._options = widgets.Text(
            description="Options",
            placeholder="--stock Berners --goal 4000-9200, then Enter",
            continuous_update=False,
            layout={"flex": "1 1 360px"},
        )
        self._keep = widgets.Button(description="Keep a copy", disabled=True)
        self._kept, self._output = widgets.HTML(), widgets.HTML()
        self._upload.observe(self._take, "value")
        self._options.observe(self._answer, "value")
        self._keep.on_click(self._save)

    def _take(self, _: object) -> None:
        if self._upload.value:
            sent = self._upload.value[-1]
            self._file = tidy(PureWindowsPath(sent["name"]).name), bytes(sent["content"])
            self._keep.disabled, self._kept.value = False, ""
            self._answer(None)

    def _answer(self, _: object) -> None:
        if not self._file:
            return
        self._output.value = "Reviewing…"
        try:
            text, page = self._respond(*self._file, self._options.value)
        except Refusal as refusal:
            self._output.value = f"<b>Not reviewed.</b> {escape(str(refusal))}"
            return
        except Exception as error:  # Jupyter would show nothing
            self._output.value = f"<b>The review failed.</b> {escape(repr(error))}"
            raise
        self._output.value = (
            f'<a download="{escape(Path(self._file[0]).stem)}_memo.html" '
            'style="font-weight:600;text-decoration:underline" '
            f'href="data:text/html;base64,{base64.b64encode(page).decode()}">Download the memo</a>'
            f'<pre style="line-height:1.35;white-space:pre-wrap">{escape(text)}</pre>'
        )

    def _save(self, _: object) -> None:
        """Write the upload beside the notebook, under a name that no other file has."""
        assert self._file
        name, content = Path(self._file[0]), self._file[1]
        names = (name.with_stem(f"{name.stem} ({n})") if n > 1 else name for n in count(1))
        try:
            path = next(p for p in names if not p.exists() or p.read_bytes() == content)
            path.write_bytes(content)
        except OSError as error:
            self._kept.value = f"<b>Not kept.</b> {escape(str(error))}"
        else:
            code = escape(f"file = {str(path)!r}")
            self._kept.value = f"Kept beside this notebook. In Part 1, write <code>{code}</code>"

    def _ipython_display_(self) -> None:
        from IPython.display import display

        row = widgets.HBox(
            [self._upload, self._options, self._keep],
            layout={"flex_flow": "row wrap", "max_width": "810px"},
        )
        box = widgets.VBox([row, self._kept, self._output]).add_class("cohonb-upload")
        display(box._repr_mimebundle_() | {"text/plain": _STILL}, raw=True)
