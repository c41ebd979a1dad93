"""Handing one message to Apprise, which speaks to mail servers, chat services and webhooks."""

import copy
import logging
import os
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from dagster_project.settings.alerts import Alert
from dagster_project.settings.plant_folder import digest

# These show text as it is. Chat services would make links and mentions of it.
_LITERAL_SCHEMES = ("mailto", "json", "xml", "form")
_DEFUSED = str.maketrans({"<": "‹", ">": "›", "[": "(", "]": ")", "@": "@\u200b"})
# Apprise waits 4 s, which a workflow that has to wake up often passes.
_PATIENCE_S = 30
_TIMEOUT = "Read timed out"


class DeliveryError(Exception):
    """Says what to check, and never holds the address."""


class UnansweredError(DeliveryError):
    """The server took the request and gave no answer, so the message may well have arrived."""


class Recipient(NamedTuple):
    """One mailbox, channel or webhook of an address. `key` does not give it away."""

    key: str
    service: Any
    # What a message adds to the address's label; nothing if it has one recipient.
    place: str


def label_of(plant_id: str, position: int, to: Alert) -> str:
    return f"Alert {position} of plants/{plant_id}/plant.yaml" + f" ({to.url_env})" * (not to.url)


def recipients_of(to: Alert) -> list[Recipient]:
    """Apprise reports one result for a whole address, so each recipient gets its own service."""
    url = (to.url or os.environ.get(to.url_env or "", "")).strip()
    if not url:
        raise DeliveryError("the variable is not set. Set it to an Apprise URL.")
    # It takes a moment to load, which a plant without alerts is spared.
    import apprise

    # Their logs would repeat the address and the server's answer.
    logging.getLogger("urllib3").setLevel(logging.CRITICAL)
    logging.getLogger("apprise").setLevel(logging.DEBUG)
    logging.getLogger("apprise").addFilter(_is_timeout)
    services = apprise.Apprise(asset=apprise.AppriseAsset(app_id="Sunledger", app_desc="Sunledger"))
    if not services.add(url):
        raise DeliveryError("the address is no Apprise URL. See docs/alerts.md for their forms.")
    given = set(re.findall(r"[?&](\w+)=", url.lower()))
    found: dict[str, Any] = {}
    for number, service in enumerate(services):
        if "overflow" not in given:
            service.overflow_mode = apprise.OverflowMode.SPLIT
        if "rto" not in given:
            service.socket_read_timeout = _PATIENCE_S
        # For mail, this is also how long each answer may take.
        if "cto" not in given:
            service.socket_connect_timeout = _PATIENCE_S
        found |= {digest(str(number), name)[:8]: one for name, one in _singly(service).items()}
    return [
        Recipient(key, service, f", recipient {place}" * (len(found) > 1))
        for place, (key, service) in enumerate(found.items(), 1)
    ]


def _singly(service: Any) -> dict[str, Any]:
    """A copy of the service for each of its targets, by the target's name."""
    field = "channels" if hasattr(service, "channels") else "targets"
    targets = getattr(service, field, None)
    if not isinstance(targets, list) or not targets:
        return {"": service}
    if _scheme(service) == "mailto":
        targets = targets + [(False, one) for one in sorted(service.cc | service.bcc)]
        service.cc, service.bcc = set(), set()
    copies = {}
    for target in targets:
        name = target[1] if _scheme(service) == "mailto" else str(target)
        copies[name] = copy.copy(service)
        setattr(copies[name], field, [target])
    return copies


def deliver(to: Recipient, title: str, lines: Sequence[str]) -> None:
    import apprise

    title, body = _one_line(title), "\n".join(map(_one_line, lines))
    if _scheme(to.service) not in _LITERAL_SCHEMES:
        title, body = title.translate(_DEFUSED), body.translate(_DEFUSED)
    if _scheme(to.service) == "workflow":
        # Teams runs lines together unless a blank one parts them.
        body = re.sub(r"\n+", "\n\n", body)
    result = apprise.Apprise(to.service).notify(
        body=body, title=title, body_format=apprise.NotifyFormat.TEXT, log_level=logging.DEBUG
    )
    if result:
        return
    if any(_TIMEOUT in entry.message for entry in result.logs()):
        raise UnansweredError(
            f"the server took the message and gave no answer in {to.service.socket_read_timeout:g}"
            " s. If it needs longer, add rto=SECONDS to the address."
        )
    raise DeliveryError(
        "it was not delivered. Check the recipient, the server, the port and the password."
    )


def _is_timeout(record: logging.LogRecord) -> bool:
    """Apprise tells only in its log that no answer came. These words are all that is kept of it."""
    is_timeout = _TIMEOUT in record.getMessage()
    record.msg, record.args = _TIMEOUT, ()
    return is_timeout


def _scheme(service: Any) -> str:
    return str(service.url(privacy=True)).partition(":")[0].removesuffix("s")


def _one_line(text: str) -> str:
    """A line break in a name would start a new mail header."""
    return "".join(char if char.isprintable() else " " for char in text)
