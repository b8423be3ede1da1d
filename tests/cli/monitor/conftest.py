from binascii import crc_hqx

import pytest


@pytest.fixture
def frame():
    """Return a function that writes a report as docs/monitor.md lays it out."""

    def write(sequence, snr_db=(40, 30, 20.25, 35), *, status=8, enable=15, clipped=0, version=1):
        fresh = sum(1 << port for port, db in enumerate(snr_db) if db is not None)
        levels = "".join(f"{round(4 * (db or 0)):02X}" for db in snr_db)
        digits = f"{version:02X}{sequence:04X}{status:X}{enable:X}{fresh:X}{levels}"
        digits += f"0FA03E000000003{clipped:03X}006"
        return f"${digits}{crc_hqx(bytes.fromhex(digits), 0):04X}\r\n".encode()

    return write
