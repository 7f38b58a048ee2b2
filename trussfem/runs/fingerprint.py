"""Which trussfem this is, so that a cluster's workers can be held to the same one."""

import zlib
from functools import cache
from pathlib import Path

import trussfem


@cache
def fingerprint() -> str:
    """The version, with a checksum of the code: two checkouts may have one version."""
    package, checksum = Path(trussfem.__file__).parent, 0
    for name in sorted(path.relative_to(package).as_posix() for path in package.rglob("*.py")):
        checksum = zlib.crc32((package / name).read_bytes().replace(b"\r\n", b"\n"), checksum)
    return f"{trussfem.__version__} (checksum {checksum:08x})"
