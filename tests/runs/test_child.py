"""The process that runs calls, and can be killed."""

import os
import time
from contextlib import closing

import pytest

from cage_catalog.child import ChildProcess, ChildStoppedError, ChildTimeoutError


def test_one_process_answers_until_it_is_stopped_and_then_another_does():
    with closing(ChildProcess()) as child:
        first = child.call(os.getpid)
        with pytest.raises(ValueError, match="invalid literal"):
            child.call(int, "x")
        assert child.call(os.getpid, seconds=60) == first != os.getpid()
        with pytest.raises(ChildTimeoutError, match=r"0\.05 s"):
            child.call(time.sleep, 60, seconds=0.05)
        with pytest.raises(ChildStoppedError, match="crashed"):
            child.call(os._exit, 1)
        last = child.call(os.getpid)
    for ended in (first, last):
        with pytest.raises(ProcessLookupError):
            os.kill(ended, 0)
