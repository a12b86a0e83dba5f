"""Each named suite: where it is published, which files it is, and whose work."""

import difflib
from dataclasses import dataclass

from linebalance.core.errors import InputError


@dataclass(frozen=True)
class Source:
    """A commit of a public repository, as a zip archive with one folder at its top."""

    repository: str
    commit: str
    licence: str
    megabytes: float
    host: str = "https://github.com"

    @property
    def url(self) -> str:
        return f"{self.host}/{self.repository}/archive/{self.commit}.zip"


@dataclass(frozen=True)
class Suite:
    """The files under `root` in an archive whose paths match `pattern`.

    Attributes
    ----------
    digest
        The SHA-256 of their bytes, joined in the order of their paths.
    keys
        What it puts in place of the files' own, as a suite file's columns would.
    """

    name: str
    holds: str
    credit: str
    source: Source
    root: str
    pattern: str
    files: int
    digest: str
    keys: tuple[tuple[str, str], ...] = ()


_SALBP_1 = Source(
    "zixiangliwust/Instances_SALBP1", "0e7c04ac4c5b7210c166691b8bc6c93cbac29b1b", "MIT", 6
)
_SALBP_2 = Source(
    "zixiangliwust/Instances_SALBP2", "00fa84e959f61543ddc4125e3b09ea2ce9a4735e", "MIT", 0.3
)
_WORKERS = Source("mrpritt/ALWABP", "58bab78191622dba567d32dbbbbe0ae1f3cfec32", "none stated", 0.4)
_SETUPS = Source("INFORMSJoC/2024.0603", "6eaab8d2db69256f9696c17c98c2aca52ac42a1b", "MIT", 13)
_UNCERTAIN = Source(
    "zixiangliwust/Instances_Stochastic_ALBP1",
    "b5c6924dac265db5cd943c20af490eca41cf262f",
    "MIT",
    59,
)
_TWO_SIDED_1 = Source(
    "zixiangliwust/Instances_Two_sided_ALBP1",
    "96c0f2a0a744d744e9b901a136853152c993a8b4",
    "MIT",
    0.2,
)
_TWO_SIDED_2 = Source(
    "zixiangliwust/Instances_Two_sided_ALBP2",
    "cf3b7d59d9967a7871d4dbaf110a4cb85eeac496",
    "MIT",
    0.1,
)
_COBOTS = Source(
    "zixiangliwust/Instances_Cobot_ALBP2", "9136202b347da018c5d4e710b613b651d5e1cc9e", "MIT", 5
)
_LI = "collected by Li and others 2017, 2020"
_SCHOLL = "Scholl 1993, 1999; Scholl and Klein 1997"
_OTTO_DIGESTS = {
    20: "7d81723b54d773bbe44800dfe230397c7fc15afaa20661063c5935fc1cfc0086",
    50: "03527bb7b4408acf3078cacf6a88e2f361df29eec2569e22a31a2aec1bdab102",
    100: "7ac2c26b3cd42512e519ae7e75fff991c52bc1bc9d5d75e809472fdb0ea08e58",
    1000: "4e2a51613534820d622b1f6ce95661763d49488b9e5e542748eef5030c6f44d2",
}


def _classics(name: str, holds: str, *keys: tuple[str, str]) -> Suite:
    digest = "016e8bb89a1aee30e50ab5615aa19841b1ae574e3fd40577fd10f44010e91a52"
    pattern = r"P(?!70_(170|173|179|182)_).*\.txt"
    return Suite(name, holds, _SCHOLL, _SALBP_1, "Instances", pattern, 269, digest, keys)


def _otto(tasks: int, digest: str) -> Suite:
    about = (f"otto-{tasks}", f"{tasks:,} tasks, fewest stations", "Otto, Otto and Scholl 2013")
    return Suite(*about, _SALBP_1, "Instances", rf"instance_n={tasks}_.*\.txt", 525, digest)


_ALL = (
    _classics("scholl-1", "the classics, fewest stations"),
    Suite(
        "scholl-2",
        "the classics, shortest cycle time",
        _SCHOLL,
        _SALBP_2,
        "Instances_by_Scholl",
        r"P(?!109_).*\.txt",
        302,
        "e3828ca34878e4112786fd2810ae7cdbc4e15d196f6761f4b2a3b17d59826a69",
    ),
    _classics("scholl-u", "scholl-1 as U-lines", ("layout", "u")),
    *(_otto(tasks, digest) for tasks, digest in _OTTO_DIGESTS.items()),
    Suite(
        "workers",
        "a time for each worker",
        "Chaves and others 2007",
        _WORKERS,
        "instances",
        r"[a-z-]+/\d+",
        320,
        "eeb3506c3a63effbdfd1769b32a88ca563917fb189fbb35e2218e9cad9cb53dd",
    ),
    Suite(
        "setups",
        "setup times",
        "Scholl, Boysen and Fliedner 2013",
        _SETUPS,
        "data",
        r".*\.alb",
        788,
        "1617cdac6dc35250915b76e43b34630b8a155a74d028152db11fc5d1839b3d58",
    ),
    Suite(
        "uncertain",
        "uncertain times",
        "Li, Sikora and Kucukkoc 2024",
        _UNCERTAIN,
        "Instances",
        r"P.*\.txt",
        1614,
        "7045177b55cb7eb81f68ac3f3585a30f9fd1dd378a0f69d3d61ab589421d5e91",
    ),
    Suite(
        "two-sided-1",
        "two-sided lines, fewest stations",
        _LI,
        _TWO_SIDED_1,
        "Instances",
        r"P.*\.txt",
        59,
        "de6ab8602d63578786a540d5951da64a5e88b175bbf98eda5daff84666c395d1",
    ),
    Suite(
        "two-sided-2",
        "two-sided lines, shortest cycle time",
        _LI,
        _TWO_SIDED_2,
        "Instances",
        r"P.*\.txt",
        40,
        "e44d2fefab4d4d152ae57c7c80810cb3635861ea8d4c719e78e5a5325b3fc974",
    ),
    Suite(
        "cobots",
        "lines with cobots",
        "Weckenborg and others 2020",
        _COBOTS,
        "Instances_Singletype",
        r"instance_n=\d+_\d+_[124-9]\.txt",
        1200,
        "c240b46f7ca7c8daeb35c2d191c57be600bee5dbf1ca428b4edb0674cfb7a493",
    ),
)
SUITES = {suite.name: suite for suite in _ALL}


def look_up(name: str) -> Suite:
    if name not in SUITES:
        raise InputError(f"unknown suite {name!r}; choose from {', '.join(SUITES)}")
    return SUITES[name]


def resembles(name: str) -> bool:
    """Whether this is a suite's name, or a near miss."""
    return bool(difflib.get_close_matches(name.lower(), SUITES, 1, 0.8))
