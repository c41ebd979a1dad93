"""Who is reading, and whether they may write. The command hands this to the app."""

import json
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass

VARIABLE = "SUNLEDGER_DASHBOARD_ACCESS"


@dataclass(frozen=True)
class Access:
    is_read_only: bool = False
    # The header in which a proxy names the user. No header counts unless it is named here.
    user_header: str | None = None
    # With any, all other users only read.
    editors: Sequence[str] = ()

    @classmethod
    def from_environment(cls) -> "Access":
        return cls(**json.loads(os.environ.get(VARIABLE, "{}")))

    def to_environment(self) -> dict[str, str]:
        return {VARIABLE: json.dumps(asdict(self))}

    def user(self, headers: Mapping[str, str]) -> str | None:
        name = headers.get(self.user_header, "").strip() if self.user_header else ""
        # A header is read as Latin-1, and proxies write UTF-8.
        with suppress(UnicodeError):
            name = name.encode("latin-1").decode()
        return name or None

    def may_write(self, user: str | None) -> bool:
        if self.is_read_only or (self.user_header and not user):
            return False
        return not self.editors or str(user).casefold() in map(str.casefold, self.editors)
