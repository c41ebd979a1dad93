"""Handing one message to Apprise, which speaks to mail servers, chat services and webhooks."""

import logging
import os
import re
import time
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from dagster_project.settings.alerts import Alert
from dagster_project.settings.plant_folder import Plant, digest

# These show text as it is. Chat services would make links and mentions of it.
_LITERAL_SCHEMES = ("mailto", "json", "xml", "form")
_DEFUSED = str.maketrans({"<": "‹", ">": "›", "[": "(", "]": ")", "@": "@\u200b"})
# Apprise waits 4 s, which a workflow that has to wake up often passes.
_PATIENCE_S = 30
# A try that fails within the second of these after that patience was unanswered. No number of
# failed connections, one for each of a server's addresses, ends there.
_CONNECTING_S, _UNANSWERED_S = 13, 4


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
    logging.getLogger("apprise").disabled = True
    asset = apprise.AppriseAsset(app_id="Sunledger", app_desc="Sunledger", service_timeout=0)
    services = apprise.Apprise(asset=asset)
    if not services.add(url):
        raise DeliveryError("the address is no Apprise URL. See docs/alerts.md for their forms.")
    given = set(re.findall(r"[?&](\w+)=", url.lower()))
    found: dict[str, Any] = {}
    for number, service in enumerate(services):
        # For mail, the time to connect is also how long each answer may take.
        connecting_s = _PATIENCE_S if _scheme(service) == "mailto" else _CONNECTING_S
        ours = {"overflow": "split", "rto": _PATIENCE_S, "cto": connecting_s}
        options = dict(service.parse_url(service.url()) or {}) | {
            name: value for name, value in ours.items() if name not in given
        }
        for name, own in _singly(service, options).items():
            found[digest(str(number), name)[:8]] = apprise.Apprise.instantiate(own, asset)
    return [
        Recipient(key, service, f", recipient {place}" * (len(found) > 1))
        for place, (key, service) in enumerate(found.items(), 1)
    ]


def _singly(service: Any, options: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """The options of the service for each of its recipients, by the recipient's name."""
    if _scheme(service) == "mailto":
        names = [*(address for _, address in service.targets), *sorted(service.cc | service.bcc)]
        return {name: options | {"targets": [name], "cc": None, "bcc": None} for name in names}
    targets = list(getattr(service, "channels", None) or getattr(service, "targets", None) or ())
    if not targets or len(targets) != len(options.get("targets") or ()):
        return {str(targets[0]) if targets and not targets[1:] else "": options}
    spelled = zip(targets, options["targets"], strict=True)
    return {str(name): options | {"targets": [one]} for name, one in spelled}


def deliver(to: Recipient, title: str, lines: Sequence[str]) -> None:
    import apprise

    title, body = _one_line(title), "\n".join(map(_one_line, lines))
    if _scheme(to.service) not in _LITERAL_SCHEMES:
        title, body = title.translate(_DEFUSED), body.translate(_DEFUSED)
    if _scheme(to.service) == "workflow":
        # Teams runs lines together unless a blank one parts them.
        body = re.sub(r"\n+", "\n\n", body)
    started = time.monotonic()
    if apprise.Apprise(to.service).notify(body, title, body_format=apprise.NotifyFormat.TEXT):
        return
    overdue_s = time.monotonic() - started - to.service.socket_read_timeout
    if _scheme(to.service) != "mailto" and 0 <= overdue_s < _UNANSWERED_S:
        raise UnansweredError(
            f"the server took the message and gave no answer in {to.service.socket_read_timeout:g}"
            " s. If it needs longer, add rto=SECONDS to the address."
        )
    raise DeliveryError(
        "it was not delivered. Check the recipient, the server, the port and the password."
    )


def send_trial(plant: Plant) -> Iterator[tuple[str, DeliveryError | None]]:
    """Each recipient's label, and why the message did not reach it."""
    title = f"{plant.settings.name or plant.id}: a test of its alerts"
    for position, to in enumerate(plant.settings.alerts or [], 1):
        label = label_of(plant.id, position, to)
        try:
            recipients = recipients_of(to)
        except DeliveryError as problem:
            yield label, problem
            continue
        for one in recipients:
            try:
                deliver(one, title, ["Sunledger will send this plant's alerts here."])
                yield label + one.place, None
            except DeliveryError as problem:
                yield label + one.place, problem


def _scheme(service: Any) -> str:
    return str(service.url(privacy=True)).partition(":")[0].removesuffix("s")


def _one_line(text: str) -> str:
    """A line break in a name would start a new mail header."""
    return "".join(char if char.isprintable() else " " for char in text)
