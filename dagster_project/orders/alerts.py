"""Telling each destination, once, what has happened at its plant."""

import datetime as dt
import logging
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import duckdb
from pydantic import BaseModel, ValidationError

from dagster_project.errors import SettingsError, SunledgerError
from dagster_project.files import replace_text
from dagster_project.orders import delivery
from dagster_project.orders.published import LAST_DAY, Order, published_orders
from dagster_project.reading.fleets import read_settings
from dagster_project.reading.plant_folders import load_plants
from dagster_project.settings.alerts import Alert, AlertSettings
from dagster_project.settings.plant_folder import digest
from dagster_project.store.connection import run_lock, scalar
from dagster_project.store.warehouse import failures, open_warehouse, stale_plants
from dagster_project.transfer.delivery import delivery_failure
from dagster_project.transfer.fetching import fetch_failures
from dagster_project.workspace import Workspace

log = logging.getLogger("sunledger")
# A record that ended this long ago, and was never seen to be current, is an archive.
_ARCHIVE_AGE = dt.timedelta(days=60)
_MAX_FAILURES_LISTED = 10


class _Told(BaseModel):
    """What one recipient knows."""

    orders: list[Order] = []
    until: dt.date | None = None
    # Digests of the failures that still stand.
    failures: list[str] = []
    # Digests of the changes to closed months.
    restated: list[str] = []
    was_current: bool = False
    knows_stale: bool = False
    # The last message got no answer, and is due for its second and last try.
    was_unanswered: bool = False


class _Record(BaseModel):
    destinations: dict[str, _Told] = {}


class _Facts(NamedTuple):
    """A plant after a run. `last_day` is None if the run published nothing of it."""

    failures: dict[str, str]
    last_day: dt.date | None = None
    orders: Sequence[Order] = ()
    stale: Sequence[str] = ()
    restated: Sequence[str] = ()


def send_alerts(workspace: Workspace, plant_ids: Sequence[str], error: str | None = None) -> int:
    """Send what is due for these plants or all, and count the messages. It never raises.

    `error` is why the run stopped, if it did.
    """
    sent, heard = 0, set[tuple[str, str]]()
    for plant_id in plant_ids or workspace.plant_ids():
        try:
            settings = read_settings(workspace.plants / plant_id, AlertSettings)
        except SettingsError:
            # The run reports this mistake, and nobody else can be told of it.
            continue
        try:
            if settings.alerts:
                with run_lock(workspace):
                    sent += _tell_all(workspace, plant_id, settings, error, heard)
        except (SunledgerError, OSError, duckdb.Error) as problem:
            log.warning("No alert was sent for %s: %s", plant_id, problem)
    return sent


def _facts(workspace: Workspace, plant_id: str, error: str | None) -> _Facts:
    try:
        plants = load_plants(workspace, [plant_id])
    except SettingsError as mistake:
        return _Facts({digest(str(mistake)): str(mistake)})
    if error:
        # Its text may differ from try to try.
        return _Facts({"run": error})
    # The wording of a server's failure may differ too.
    servers = {digest(url): text for url, text in fetch_failures(workspace, plants).items()}
    servers |= dict(zip(["delivery"], delivery_failure(workspace), strict=False))
    # As with the news below, only a run with alerts pays for pandas.
    from dagster_project.orders.restatements import restatements

    with open_warehouse(workspace) as connection:
        changed = [one for one in restatements(connection, [plant_id]) if one.settled]
        return _Facts(
            {digest(text): text for text in failures(connection, [plant_id])} | servers,
            scalar(connection, LAST_DAY, plant_id),
            published_orders(connection, [plant_id]),
            stale_plants(connection, plants),
            [f"{one.month:%B %Y}: {' '.join(one.settled)}" for one in changed],
        )


def _tell_all(
    workspace: Workspace,
    plant_id: str,
    settings: AlertSettings,
    error: str | None,
    heard: set[tuple[str, str]],
) -> int:
    """`heard` pairs recipients with failures, so that one which plants share is told once."""
    path, facts = workspace.alerts / f"{plant_id}.json", _facts(workspace, plant_id, error)
    try:
        record = _Record.model_validate_json(path.read_bytes()) if path.exists() else _Record()
    except ValidationError:
        raise SunledgerError(f"{path} is damaged. Delete it to start afresh.") from None
    sent = 0
    for label, to, recipient, told in _audience(plant_id, settings, record):
        shared = facts.failures.keys() - {"run"}
        told.failures += [key for key in shared if (recipient.key, key) in heard]
        try:
            for headline, lines in _due(facts, told, to):
                # What cannot be recorded would be sent again by every run.
                replace_text(path, record.model_dump_json(indent=1))
                _tell(label, recipient, told, f"{settings.name or plant_id}: {headline}", lines)
                sent += 1
        except delivery.DeliveryError as problem:
            log.warning("%s: %s The next run tries again.", label, problem)
        heard |= {(recipient.key, key) for key in told.failures}
    replace_text(path, record.model_dump_json(indent=1))
    return sent


def _audience(
    plant_id: str, settings: AlertSettings, record: _Record
) -> Iterator[tuple[str, Alert, delivery.Recipient, _Told]]:
    addresses = []
    for number, to in enumerate(settings.alerts or [], 1):
        addresses.append(to.url_env or to.url or "")
        key = digest(addresses[-1], str(addresses.count(addresses[-1])))[:12]
        label = delivery.label_of(plant_id, number, to)
        try:
            recipients = delivery.recipients_of(to)
        except delivery.DeliveryError as problem:
            log.warning("%s: %s The next run tries again.", label, problem)
            continue
        # A record under the address's own key holds for all its recipients.
        shared = record.destinations.pop(key, _Told())
        told = [
            record.destinations.setdefault(f"{key}-{one.key}", shared.model_copy(deep=True))
            for one in recipients
        ]
        for recipient, own in zip(recipients, told, strict=True):
            yield label + recipient.place, to, recipient, own


def _due(facts: _Facts, told: _Told, to: Alert) -> Iterator[tuple[str, Sequence[str]]]:
    """Headlines and lines. A message counts as told once the next one is asked for."""
    # It brings in pandas, which a run without alerts or new files is spared.
    from dagster_project.orders.news import after_telling, message_of, news_of

    if unknown := [text for at, text in facts.failures.items() if at not in told.failures]:
        yield "the run had a failure", "\n".join(unknown).splitlines()[:_MAX_FAILURES_LISTED]
    standing = [] if facts.last_day else told.failures
    told.failures = sorted({*standing, *facts.failures})
    if not facts.last_day:
        return
    news = news_of(list(facts.orders), told.orders, told.until, facts.last_day, to)
    if any(news):
        yield message_of(news, list(facts.orders))
    told.orders, told.until = after_telling(told.orders, news), facts.last_day
    if untold := [text for text in facts.restated if digest(text) not in told.restated]:
        yield "a closed month has changed", [*untold, "Closing it again accepts the changes."]
    told.restated = [digest(text) for text in facts.restated]
    is_archive = dt.date.today() - facts.last_day > _ARCHIVE_AGE
    if not facts.stale:
        told.was_current, told.knows_stale = True, False
    elif not told.knows_stale and (told.was_current or not is_archive):
        yield "its data have stopped", facts.stale
        told.knows_stale = True


def _tell(
    label: str, to: delivery.Recipient, told: _Told, title: str, lines: Sequence[str]
) -> None:
    try:
        delivery.deliver(to, title, lines)
    except delivery.UnansweredError as problem:
        if not told.was_unanswered:
            told.was_unanswered = True
            raise
        log.warning("%s: %s This was the second try, so it counts as sent.", label, problem)
    told.was_unanswered = False
