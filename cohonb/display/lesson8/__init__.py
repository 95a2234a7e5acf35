"""The controls of lesson 8. Each takes the result of ``cohonb.review.review``."""

from cohonb.display.lesson8._controls import choose_the_years, set_the_goal, unfinished_brood
from cohonb.display.lesson8._saving import memo_button

__all__ = ["choose_the_years", "memo_button", "set_the_goal", "unfinished_brood"]
