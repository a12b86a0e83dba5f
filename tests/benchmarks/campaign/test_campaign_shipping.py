import importlib
import pickle
import sys

from linebalance.benchmarks.campaign.shipping import by_value

CACHED = """
from functools import cache, cached_property, lru_cache

@cache
def depth(n):
    return n and 1 + depth(n - 1)

class Scale:
    @cached_property
    def factor(self):
        return 10

    @lru_cache(maxsize=8)
    def times(self, n):
        return self.factor * n

def rule(n):
    return Scale().times(depth(n)), depth.cache_info().currsize
"""


def imported(folder, name, source, monkeypatch):
    (folder / f"{name}.py").write_text(source)
    monkeypatch.syspath_prepend(folder)
    return importlib.import_module(name)


def test_cached_helpers_travel_with_a_heuristic(tmp_path, monkeypatch):
    pickled = by_value(imported(tmp_path, "cached_rule", CACHED, monkeypatch).rule, "mine", True)
    del sys.modules["cached_rule"]
    (tmp_path / "cached_rule.py").unlink()
    assert pickle.loads(pickled)(3) == (30, 4)


def test_a_package_in_a_folder_that_a_pth_file_adds_stays_behind(tmp_path, monkeypatch):
    (tmp_path / "elsewhere-1.0.dist-info").mkdir()
    module = imported(tmp_path, "elsewhere", "def rule(): ...", monkeypatch)
    assert pickle.loads(by_value(module.rule, "mine", True)) is module.rule
    del sys.modules["elsewhere"]
