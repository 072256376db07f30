"""What each event of a hedge book does to the state."""

from __future__ import annotations

from hudex_engine.core.hedging.events import ExposureRemoved, ExposureSaved
from hudex_engine.core.ledger import Ledger, applies


@applies(ExposureSaved)
def _saved(ledger: Ledger, event: ExposureSaved) -> None:
    ledger.state.members[event.member].exposures[event.exposure.name] = event.exposure


@applies(ExposureRemoved)
def _removed(ledger: Ledger, event: ExposureRemoved) -> None:
    del ledger.state.members[event.member].exposures[event.name]
