"""Formats that we know but do not read, so that a message can name them."""

import re
from pathlib import Path

_UNPACK = "unpack it first"
_EXPORT = "export it as CSV"
_TO_NPY = "save the samples as .npy"
_FILM = "it has no sync left to measure, so record the waveform"

# What it is, how it starts, its suffixes, and the remedy if there is one of its own.
_FORMATS = (
    ("a NumPy .npz archive", None, ".npz", "save the one array with numpy.save"),
    ("a Saleae Logic capture", rb"<SALEAE>", ".sal .logicdata", _EXPORT),
    ("a DSView session", None, ".dsl", _EXPORT),
    ("a PicoScope file", None, ".psdata", _EXPORT),
    ("a SigMF collection", None, ".sigmf-collection", "give one of its .sigmf-meta files"),
    ("a spreadsheet or an archive", rb"PK\x03\x04|\xd0\xcf\x11\xe0", "", None),
    ("compressed with gzip", rb"\x1f\x8b\x08[\0\x08]", ".gz", _UNPACK),
    ("compressed with xz", rb"\xfd7zXZ", ".xz", _UNPACK),
    ("compressed with bzip2", rb"BZh\d1AY", ".bz2", _UNPACK),
    ("compressed with Zstandard", rb"\x28\xb5\x2f\xfd", ".zst", _UNPACK),
    ("a 7-Zip or RAR archive", rb"7z\xbc\xaf|Rar!\x1a", "", _UNPACK),
    ("a tar archive", rb".{257}ustar", "", _UNPACK),
    ("compressed as Ogg, like ld-decode's .ldf", rb"OggS", ".ldf", "convert it to plain FLAC"),
    ("ld-decode's packed 10-bit samples", None, ".lds .r30", "unpack them to .s16"),
    ("ld-decode's TBC video", None, ".tbc", "give --format u16, and --rate as 4 × subcarrier"),
    ("an SDRangel .sdriq recording", None, ".sdriq", "record as WAV or SigMF"),
    ("a SatDump ZIQ recording", rb"ZIQ_", ".ziq", "convert it to .cs16"),
    ("a MIDAS BLUE recording", rb"BLUE(EEEI|IEEE)", "", "convert it with sigmf_convert"),
    ("a Wave64, AIFF or CAF file", rb"riff\x2e\x91|FORM....AIF|caff\0", "", "save it as WAV"),
    ("an MP3 file", rb"ID3[\x02-\x04]\0", ".mp3", None),
    ("a MATLAB file", rb"MATLAB \d\.\d MAT", ".mat", _TO_NPY),
    ("an HDF5 file", rb"\x89HDF", "", _TO_NPY),
    ("a LabVIEW TDMS file", rb"TDSm", ".tdms", _EXPORT),
    ("a Tektronix ISF waveform", rb":WFMP(RE)?:", ".isf", _EXPORT),
    ("a LeCroy waveform", rb".{0,20}WAVEDESC", ".trc", _EXPORT),
    ("a Keysight or Rigol binary waveform", rb"(AG|RG)\d\d.{3}\0", "", _EXPORT),
    ("an oscilloscope's own WFM waveform", rb"..:WFM#", ".wfm", _EXPORT),
    (
        "a film (AVI, MP4 or Matroska), not a WAV",
        rb"RIFF....AVI |....ftyp|\x1aE\xdf\xa3",
        "",
        _FILM,
    ),
    ("a picture or a PDF", rb"\x89PNG|\xff\xd8\xff[\xe0\xe1]..(JFIF|Exif)|%PDF-", "", None),
    ("a Betaflight Blackbox log", rb"H Product:Blackbox", ".bbl .bfl", _EXPORT),
    ("a PX4 ULog", rb"ULog\x01", "", _EXPORT),
    ("an ArduPilot or MAVLink log", rb"\xa3\x95\x80\x80", ".tlog", _EXPORT),
    ("a ROS bag", rb"#ROSBAG|\x89MCAP", "", _EXPORT),
    ("an SQLite or Parquet file", rb"SQLite format|PAR1\x15", "", _EXPORT),
)


def refuse_foreign(path: Path, head: bytes, remedy: str, *, by_suffix: bool) -> None:
    """Raise ValueError if the file, which starts with `head`, is in one of those formats."""
    suffix = path.suffix.lower() if by_suffix else None
    for name, start, suffixes, own_remedy in _FORMATS:
        if suffix in suffixes.split() or (start and re.match(start, head, re.DOTALL)):
            raise ValueError(f"{path} is {name}; {own_remedy or remedy}")
