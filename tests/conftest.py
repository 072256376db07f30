import os
from importlib.util import find_spec

# Off screen unless asked otherwise, so that the tests run anywhere and steal no focus.
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# Qt 5 and Qt 6 assume different resolutions off screen.
os.environ.setdefault("QT_FONT_DPI", "96")
# Many tests start the program, and each start would otherwise compile all of it.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

# The tests that run inside the Windows installation need no hypothesis, and have none.
if find_spec("hypothesis"):
    from hypothesis import HealthCheck, settings

    # A busy machine is no fault, and in CI one commit must always get the same verdict.
    settings.register_profile(
        "hudex",
        deadline=None,
        derandomize=bool(os.environ.get("CI")),
        suppress_health_check=[HealthCheck.too_slow],
    )
    settings.load_profile("hudex")


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="add the tests that are marked slow")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--slow"):
        config.hook.pytest_deselected(items=[e for e in items if e.get_closest_marker("slow")])
        items[:] = [each for each in items if not each.get_closest_marker("slow")]
