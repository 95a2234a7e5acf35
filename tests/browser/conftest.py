import os
from importlib.util import find_spec

import pytest

from tests.browser import driving

pytest.register_assert_rewrite("tests.browser.reading")


@pytest.fixture(scope="module")
def browser():
    """Chromium. Playwright holds the thread's event loop, so no other module may inherit it."""
    if driving.BROWSER is None or find_spec("playwright") is None:
        reason = (
            "This needs Playwright, and Chromium or Chrome on the PATH. "
            "COHONB_BROWSER may give the browser's path instead."
        )
        if os.environ.get("COHONB_REQUIRE_BROWSER"):
            pytest.fail(f"COHONB_REQUIRE_BROWSER is set. {reason}", pytrace=False)
        pytest.skip(reason)
    with driving.chromium() as chromium:
        yield chromium
