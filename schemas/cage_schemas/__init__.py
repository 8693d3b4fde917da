"""The catalogue's file format, the schema of a base file, and the built-in bases."""

from pathlib import Path

#: `PRAGMA application_id` of every catalogue: the ASCII bytes "CAGE".
APPLICATION_ID = 0x43414745
#: `PRAGMA user_version` once every migration has been applied.
FORMAT_VERSION = 3
BUILT_IN_BASES = Path(__file__).parent / "bases"
