import errno
import importlib
import sys
import tempfile

import numba
import pytest

from linebalance.core.runtime import kernel_cache

SOURCE = (
    "from linebalance.core.runtime.jit import kernel\n@kernel\ndef double(x):\n    return 2 * x\n"
)


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """Imports a kernel as a new process would, with its cache under `tmp_path`."""
    (tmp_path / "tiny_kernel.py").write_text(SOURCE)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("LINEBALANCE_CACHE", str(tmp_path / "cache"))

    def forget():
        sys.modules.pop("tiny_kernel", None)
        kernel_cache._folder.cache_clear()
        kernel_cache._processor.cache_clear()
        kernel_cache._cache_class.cache_clear()

    def load():
        forget()
        return importlib.import_module("tiny_kernel").double

    yield load
    forget()


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("content", [b"", b"\x80\x05garbage"])
def test_a_damaged_file_is_compiled_again_and_mended(fresh, tmp_path, suffix, content):
    fresh()(1)
    (damaged,) = tmp_path.rglob(f"*.{suffix}")
    damaged.write_bytes(content)
    assert fresh()(2) == 4
    mended = fresh()
    assert mended(3) == 6
    assert mended.stats.cache_hits


def test_a_full_disk_costs_only_the_cache(fresh, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("numba.core.caching.IndexDataCacheFile.save", full)
    assert fresh()(2) == 4


def test_a_folder_that_cannot_be_written_is_never_given_to_tempfile(fresh, tmp_path, monkeypatch):
    (tmp_path / "cache").write_text("a file in the folder's place")
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda **_: pytest.fail("spins on Windows"))
    assert fresh()(2) == 4
    assert not list(tmp_path.rglob("*.nbi"))


def test_each_processor_has_its_own_folder(fresh, tmp_path, monkeypatch):
    fresh()
    monkeypatch.setattr(numba.config, "CPU_NAME", "generic")
    fresh()
    assert len(list((tmp_path / "cache").iterdir())) == 2


@pytest.mark.parametrize(
    "name",
    [
        "numba.core.caching.FunctionCache",
        "numba.core.caching.IndexDataCacheFile",
        "numba.core.caching.CacheImpl.filename_base",
        "numba.core.codegen.get_host_cpu_features",
    ],
)
def test_a_private_name_that_numba_drops_costs_only_the_cache(fresh, tmp_path, monkeypatch, name):
    numba.njit(lambda: 0)()  # Numba itself needs these names while it starts.
    monkeypatch.delattr(name)
    assert fresh()(2) == 4
    assert not list(tmp_path.rglob("*.nbi"))
