"""A review of a file that is uploaded in a notebook."""

import argparse
import shlex
from typing import Any, NoReturn

from cohonb._refusal import Refusal
from cohonb.review._arguments import add_options, chosen_options
from cohonb.review._review import Document, review


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise Refusal(f"Options: {message}")


def _respond(name: str, content: bytes, typed: str) -> tuple[str, bytes]:
    parser = _Parser(add_help=False)
    add_options(parser)
    try:
        words = shlex.split(typed)
    except ValueError:
        raise Refusal("Options: a quotation mark is not closed.") from None
    result = review(Document(name, content), **chosen_options(parser.parse_args(words)))
    return repr(result), result._memo()


def upload_box() -> Any:
    """A button that takes a file, and shows its review with a link to the memo."""
    from cohonb.display._memo_upload import UploadBox

    return UploadBox(_respond)
