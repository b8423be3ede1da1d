"""One run of the monitor, from the first octet to whatever ends it."""

import time
from collections.abc import Iterable

from antdiv_hdl.addons.report_format import PERIOD_S

from .log import Log
from .port import WHICH_PORT, Unplugged
from .reports import Decoder
from .view import picture, screen
from .watch import Watch

_SILENCE_S = 2.0
NO_REPORTS = f"Program the board with antdiv build --serial, and check the port: {WHICH_PORT}."


class Session:
    """`ended` is "done", "interrupted" or "unplugged"."""

    def __init__(self, log: Log | None) -> None:
        self.watch, self.decoder = Watch(), Decoder()
        self.ended = "done"
        self._log = log
        self._heard_s = time.monotonic()

    def follow(self, source: Iterable[bytes], seconds: float | None) -> None:
        """Stop when `source` does, or once the reports cover `seconds`."""
        try:
            with screen() as show:
                for octets in source:
                    if not self._take(octets, seconds):
                        break
                    show(lambda: picture(self.watch, self.decoder.bad_reports, self._notice()))
        except KeyboardInterrupt:
            self.ended = "interrupted"
        except Unplugged:
            self.ended = "unplugged"
        finally:
            if self._log:
                self._log.close()

    def _take(self, octets: bytes, seconds: float | None) -> bool:
        for report in self.decoder.feed(octets):
            self._heard_s = time.monotonic()
            self.watch.add(report, self._heard_s)
            if self._log:
                self._log.add(self.watch.time_s, self.watch.latest_db)
            if seconds is not None and self.watch.seconds + PERIOD_S / 2 > seconds:
                return False
        return True

    def _notice(self) -> str:
        silent_s = time.monotonic() - self._heard_s
        return f"No report for {silent_s:.0f} s. {NO_REPORTS}" if silent_s > _SILENCE_S else ""
