import os
import stat

import pytest

from linebalance import InputError
from linebalance.core.files import write_text

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs modes and named pipes")


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o750])
def test_a_replaced_file_keeps_its_permissions_but_not_its_date(tmp_path, mode):
    plan = tmp_path / "plan.csv"
    plan.write_text("old")
    plan.chmod(mode)
    os.utime(plan, (0, 0))
    write_text(plan, "new")
    assert plan.read_text() == "new"
    assert stat.S_IMODE(plan.stat().st_mode) == mode
    assert plan.stat().st_mtime > 0


def test_a_named_pipe_is_not_replaced_by_a_file(tmp_path):
    pipe = tmp_path / "plan.csv"
    os.mkfifo(pipe)
    with pytest.raises(InputError, match="a device or a pipe"):
        write_text(pipe, "new")
    assert pipe.is_fifo()
