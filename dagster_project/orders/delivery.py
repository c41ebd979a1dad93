"""Handing one message to Apprise, which speaks to mail servers, chat services and webhooks."""

import logging
import os
from collections.abc import Sequence

from dagster_project.settings.alerts import Alert

# These show text as it is. Chat services would make links and mentions of it.
_LITERAL_SCHEMES = ("mailto", "json", "xml", "form")
_DEFUSED = str.maketrans({"<": "‹", ">": "›", "[": "(", "]": ")", "@": "@\u200b"})


class DeliveryError(Exception):
    """Says what to check, and never holds the address."""


def label_of(plant_id: str, position: int, to: Alert) -> str:
    return f"Alert {position} of plants/{plant_id}/plant.yaml" + f" ({to.url_env})" * (not to.url)


def deliver(to: Alert, title: str, lines: Sequence[str]) -> None:
    url = (to.url or os.environ.get(to.url_env or "", "")).strip()
    if not url:
        raise DeliveryError("the variable is not set. Set it to an Apprise URL.")
    # Its plugins take a moment to load, which a run with nothing to tell is spared.
    import apprise

    # Their logs would repeat the address and the server's answer.
    for name in ("apprise", "urllib3"):
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    sender = apprise.Apprise(asset=apprise.AppriseAsset(app_id="Sunledger", app_desc="Sunledger"))
    if not sender.add(url):
        raise DeliveryError("the address is no Apprise URL. See docs/alerts.md for their forms.")
    title, body = _one_line(title), "\n".join(map(_one_line, lines))
    if url.partition(":")[0].lower().removesuffix("s") not in _LITERAL_SCHEMES:
        title, body = title.translate(_DEFUSED), body.translate(_DEFUSED)
    if not sender.notify(body=body, title=title, body_format=apprise.NotifyFormat.TEXT):
        raise DeliveryError("it was not delivered. Check the server, the port and the password.")


def _one_line(text: str) -> str:
    """A line break in a name would start a new mail header."""
    return "".join(char if char.isprintable() else " " for char in text)
