"""Loading providers' working hours and time off."""

import json
from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from functools import lru_cache

from sqlalchemy import Text, bindparam, cast, or_, select

from webapp.models.loading import Loading
from webapp.models.number_lists import among, listed
from webapp.models.prepared import Prepared
from webapp.models.providers import Block, Opening, Provider, Schedule
from webapp.models.services import Service
from webapp.rules.hours import ExtraHours, Timetable, working_periods
from webapp.rules.spans import Span

_providers = bindparam("providers", type_=Text)
_SCHEDULES = Prepared(
    select(
        Schedule.provider_pk,
        cast(Schedule.weekly_rules, Text),
        Schedule.effective_from,
        Schedule.effective_to,
        Schedule.time_zone,
    )
    .where(among(Schedule.provider_pk, _providers))
    .order_by(Schedule.pk)
)
_OPENINGS = Prepared(
    select(Opening.provider_pk, Opening.date, Opening.start_time, Opening.end_time).where(
        among(Opening.provider_pk, _providers),
        Opening.date.between(bindparam("first"), bindparam("last")),
    )
)
_BLOCKS = Loading(
    select(Block).where(
        Block.account_pk == bindparam("account"),
        Block.start_date <= bindparam("last"),
        or_(Block.end_date >= bindparam("first"), Block.recurrence_rule.is_not(None)),
    )
)

# SQLite gives a date as its text.
_Day = date | str
_ScheduleRow = tuple[str, _Day | None, _Day | None, str | None]
_OpeningRow = tuple[_Day, str, str]


def load_hours(zones: dict[int, str], first: date, last: date) -> dict[int, tuple[Span, ...]]:
    """The working periods that begin on these dates, for each provider's pk and zone."""
    schedules: dict[int, list[_ScheduleRow]] = defaultdict(list)
    for row in _SCHEDULES.run(providers=listed(zones)):
        schedules[row[0]].append(row[1:])
    openings: dict[int, list[_OpeningRow]] = defaultdict(list)
    for row in _OPENINGS.run(providers=listed(zones), first=str(first), last=str(last)):
        openings[row[0]].append(row[1:])
    return {
        pk: _periods(tuple(schedules[pk]), tuple(openings[pk]), zone, first, last)
        for pk, zone in zones.items()
    }


@lru_cache(maxsize=256)
def _periods(
    schedules: tuple[_ScheduleRow, ...],
    openings: tuple[_OpeningRow, ...],
    zone: str,
    first: date,
    last: date,
) -> tuple[Span, ...]:
    """The key is the very rows that were just read, so a result cannot go stale."""
    timetables = [
        Timetable(
            json.loads(rules),
            _date(since) if since else None,
            _date(until) if until else None,
            own_zone or zone,
        )
        for rules, since, until, own_zone in schedules
    ]
    extras = [ExtraHours(_date(day), start, end, zone) for day, start, end in openings]
    return tuple(working_periods(timetables, extras, first, last))


def _date(day: _Day) -> date:
    return date.fromisoformat(str(day))


def load_blocks(account_pk: int, first: date, last: date) -> Sequence[Block]:
    """The blocks that may touch these dates."""
    return _BLOCKS.all(account=account_pk, first=str(first), last=str(last))


def block_zone(block: Block, provider: Provider, service: Service | None) -> str | None:
    """The zone that a block falls back on here, or None if it is attached elsewhere."""
    if block.attachment_type == "location":
        return provider.account.time_zone
    attached = provider if block.attachment_type == "provider" else service
    return attached.zone if attached and attached.id in block.attachments else None
