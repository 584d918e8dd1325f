"""What the user says of the files to import."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import tzinfo

from remod.profiles.sources.units import Capacity


@dataclass(frozen=True)
class Choices:
    """The options of `import_weather`, with names and marks in lower case."""

    columns: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    capacities: Mapping[str, Capacity] = field(default_factory=dict)
    zone: tzinfo | None = None
    country: str | None = None
    decimal: str | None = None
    stamps_mark_end: bool = False
    drop_skipped_hour: bool = False
    missing: tuple[str, ...] = ()

    def overrulable(self) -> list[str]:
        """The options given that a file may overrule or have no use for."""
        given = {
            "--timezone": self.zone,
            "--country": self.country,
            "--decimal": self.decimal,
            "--stamps-mark-end": self.stamps_mark_end,
            "--drop-skipped-hour": self.drop_skipped_hour,
        }
        named = [*(f"--unit {n}" for n in self.units), *(f"--missing {m}" for m in self.missing)]
        return [*(option for option, value in given.items() if value), *named]
