"""The deterministic core: commands and times go in, events come out. No I/O, clock or chance."""

from importlib import import_module

# Each has `events`, the `apply` functions for them, and the `handlers` of its commands.
FEATURES = (
    "market",
    "orders",
    "limits",
    "market_making",
    "trades",
    "settlement",
    "clearing",
    "collateral",
    "hedging",
    "membership",
    "procedures",
    "regulatory",
    "classwork",
    "course",
    "world",
)

for _feature in FEATURES:
    import_module(f"{__name__}.{_feature}.apply")
    import_module(f"{__name__}.{_feature}.handlers")
