"""A user's own file in, a goal memo out. docs/review.md is the manual."""

from cohonb.review._examples import example_file
from cohonb.review._review import Review, review
from cohonb.review._upload import upload_box

__all__ = ["Review", "example_file", "review", "upload_box"]
