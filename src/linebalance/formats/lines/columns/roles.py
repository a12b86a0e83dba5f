"""The roles that a column of a task table can have. A rule's column is a row here, and a reader."""

from collections.abc import Callable
from typing import NamedTuple

from linebalance.formats.lines.columns import hand_columns, rule_columns, station_columns
from linebalance.formats.lines.columns.task_columns import TaskColumns
from linebalance.formats.tables import vocabulary as words


class Role(NamedTuple):
    """What a column holds.

    Attributes
    ----------
    name
        What `--columns` calls it. One that starts with "_" only keeps headers from later roles.
    headers
        Its words, as `vocabulary` writes them.
    read
        Reads it, given its name, once the tasks and today's stations are known. Ids, times and
        arcs have none, since they are needed to find the tasks.
    restricts
        Whether a plan could break a rule if its column were passed over.
    """

    name: str
    headers: str
    read: Callable[[TaskColumns, str], None] | None = None
    restricts: bool = False


# A header that mentions several roles has the first of them.
ROLES = (
    Role("unit", words.UNIT),
    Role("sd", words.SD, rule_columns.read_spread),
    Role("variance", words.VARIANCE, rule_columns.read_spread),
    Role("cobot_time", words.COBOT_TIME, hand_columns.read_cobot_times),
    Role("joint_time", words.JOINT_TIME, hand_columns.read_cobot_times),
    Role("_derived", words.DERIVED),
    Role("wage", words.WAGE, rule_columns.read_wages),
    Role("apart", words.APART, rule_columns.read_groups, restricts=True),
    Role("together", words.TOGETHER, rule_columns.read_groups, restricts=True),
    Role("pairs", words.PAIRS),
    Role("successors", words.SUCCESSORS),
    Role("predecessors", words.PREDECESSORS),
    Role("excluded_stations", words.EXCLUDED_STATIONS, station_columns.read_lists, restricts=True),
    Role("stations", words.ALLOWED_STATIONS, station_columns.read_lists, restricts=True),
    Role("pinned", words.PINNED, station_columns.read_pins, restricts=True),
    Role("volume", words.VOLUME, restricts=True),
    Role("time", words.TIME),
    Role("attributes", words.ATTRIBUTE),
    Role("station", words.STATION),
    Role("machine", words.MACHINE, rule_columns.read_machines),
    Role("side", words.SIDE, hand_columns.read_sides),
    Role("_other", words.OTHER),
    Role("name", words.NAME),
    Role("from", "=from|from task|=von"),
    Role("to", "=to|to task|=nach"),
    Role("task", words.TASK),
    Role("ignore", ""),
)
HEADERS = {role.name: role.headers for role in ROLES}
RESTRICTING = tuple(role.name for role in ROLES if role.restricts)
# The roles that say something of each task. A setting of the line may have the same header.
PER_TASK = ("time", "station", "volume", *(role.name for role in ROLES if role.read))


def read_rule_columns(columns: TaskColumns) -> None:
    station_columns.read_todays_stations(columns)
    for role in ROLES:
        if role.read:
            role.read(columns, role.name)
