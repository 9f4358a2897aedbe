"""The plant's balances of mass and energy, and who is to blame where they do not close."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from orchestrator.master.board import Board
from orchestrator.master.wiring import Wiring
from orchestrator.plan import Ledger, Signal, Term

NEGLIGIBLE = 1e-9
"""The part of the throughput below which a defect is blamed on nobody."""


def audited(wiring: Wiring) -> list[Signal]:
    """The signals that an audit reads from the units."""
    terms = (term for ledger in wiring.plan.ledgers for term in (ledger.held, ledger.supplied))
    return sorted({term.signal for term in terms if term})


class Audit:
    """Keeps its last reading, so that it can report after the units have failed."""

    def __init__(self, board: Board, values: Sequence[float]) -> None:
        self._board = board
        self._place = {signal: place for place, signal in enumerate(audited(board.wiring))}
        self._first = self._now = np.array(values, dtype=float)
        self._gross = np.zeros(len(values))
        self.update(values)

    def update(self, values: Sequence[float]) -> None:
        board, now = self._board, np.array(values, dtype=float)
        self._gross = self._gross + np.abs(now - self._now)
        self._now = now
        self._time = board.time
        self._sent, self._delivered = board.sent.copy(), board.delivered.copy()
        self._gross_sent = board.slots["gross_sent"].copy()
        self._gross_delivered = board.channels["gross_delivered"].copy()

    def report(self) -> dict[str, Any]:
        ledgers = sorted(self._board.wiring.plan.ledgers, key=lambda ledger: ledger.unit)
        return {
            quantity: {"unit": unit, "time": self._time, **self._balance(own)}
            for quantity, unit in (("mass", "kg"), ("energy", "J"))
            if (own := [ledger for ledger in ledgers if ledger.quantity == quantity])
        }

    def _change(self, term: Term | None) -> float:
        if term is None:
            return 0.0
        place = self._place[term.signal]
        return term.factor * float(self._now[place] - self._first[place])

    def _taken(self, term: Term) -> float:
        return term.factor * float(self._delivered[self._board.wiring.channel[term.signal]])

    def _given(self, term: Term) -> float:
        return term.factor * float(self._sent[self._board.wiring.slot[term.signal]])

    def _balance(self, ledgers: Sequence[Ledger]) -> dict[str, Any]:
        exchanged, defects = self._links(ledgers)
        unaudited = {}
        held_start = change = 0.0
        for ledger in ledgers:
            intake = sum(map(self._taken, ledger.inflows)) - sum(map(self._given, ledger.outflows))
            if ledger.held is None:
                # What such a unit keeps has left the books.
                unaudited[ledger.unit] = intake
                exchanged -= intake
                continue
            held_start += ledger.held.factor * float(self._first[self._place[ledger.held.signal]])
            change += self._change(ledger.held)
            exchanged += self._change(ledger.supplied)
            own = self._change(ledger.held) - self._change(ledger.supplied) - intake
            defects.append({"unit": ledger.unit, "defect": own})
        throughput = self._throughput(ledgers)
        # A plant at rest is judged against the rounding of what it holds.
        yardstick = max(throughput, 1e-6 * abs(held_start))
        size: Callable[[dict[str, Any]], float] = lambda entry: abs(entry["defect"])  # noqa: E731
        blamed = [entry for entry in defects if size(entry) > NEGLIGIBLE * yardstick]
        return {
            "held_at_start": held_start,
            "held": held_start + change,
            "exchanged": exchanged,
            "throughput": throughput,
            "defect": change - exchanged,
            "relative_defect": abs(change - exchanged) / yardstick if yardstick else 0.0,
            "blame": sorted(blamed, key=size, reverse=True),
            "unaudited": unaudited,
        }

    def _links(self, ledgers: Sequence[Ledger]) -> tuple[float, list[dict[str, Any]]]:
        """What has come in from outside through ports, and what each link has made or lost."""
        wiring = self._board.wiring
        # One output may serve two ports, with opposite signs.
        outflows = {(t.signal, t.factor > 0): t for ledger in ledgers for t in ledger.outflows}
        unclaimed = dict(outflows)
        exchanged, defects = 0.0, []
        for term in (term for ledger in ledgers for term in ledger.inflows):
            links = wiring.feeds.get(term.signal, [])
            keys = [(link.source, link.factor * term.factor > 0) for link in links]
            inner = [key for key in keys if key in outflows]
            if not inner:
                exchanged += self._taken(term)
                continue
            outer = term.factor * sum(
                link.factor * float(self._sent[wiring.slot[link.source]])
                + link.offset * (self._time - wiring.settings.start)
                for link, key in zip(links, keys, strict=True)
                if key not in outflows
            )
            exchanged += outer
            # A flow that feeds two inputs is made anew for the second.
            sent = sum(self._given(unclaimed.pop(key)) for key in inner if key in unclaimed)
            name = f"{' + '.join(str(source) for source, _ in inner)} -> {term.signal}"
            defects.append({"link": name, "defect": self._taken(term) - outer - sent})
        return exchanged - sum(map(self._given, unclaimed.values())), defects

    def _throughput(self, ledgers: Sequence[Ledger]) -> float:
        """The most that has passed any one port or supply, whichever way."""
        wiring = self._board.wiring
        amounts = [0.0]
        for ledger in ledgers:
            for terms, gross, place in (
                (ledger.inflows, self._gross_delivered, wiring.channel),
                (ledger.outflows, self._gross_sent, wiring.slot),
                ([ledger.supplied] if ledger.supplied else [], self._gross, self._place),
            ):
                amounts += [abs(term.factor) * float(gross[place[term.signal]]) for term in terms]
        return max(amounts)
