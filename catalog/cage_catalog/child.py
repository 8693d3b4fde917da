"""Run functions in another process, which can be killed when one takes too long.

Unlike a process of `multiprocessing`, it never imports the user's script, and a Dask worker may
start one. Calls and replies are pickled, and travel through its standard input and output.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from cage_catalog.errors import LimitError

T = TypeVar("T")

#: There is a process for each core, so its libraries should not start threads of their own.
_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}


class ChildStoppedError(LimitError):
    """The process ended before it answered: it was killed, or it crashed."""


class ChildTimeoutError(ChildStoppedError):
    """The process was killed because a call took too long."""


class ChildProcess:
    """A process that answers one call at a time. It starts when it is needed, also after a kill."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    def call(self, function: Callable[..., T], *arguments: Any, seconds: float | None = None) -> T:
        """Return `function(*arguments)`, or raise its error. The function must be importable."""
        if self._process is None or self._process.poll() is not None:
            self.close()
            command, pipe = [sys.executable, "-P", "-m", __name__], subprocess.PIPE
            environment = _ONE_THREAD | dict(os.environ)
            self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, env=environment)
        process, late = self._process, threading.Event()
        assert process.stdin and process.stdout

        def give_up() -> None:
            late.set()
            process.kill()

        timer = threading.Timer(seconds or threading.TIMEOUT_MAX, give_up)
        timer.daemon = True
        try:
            process.stdin.write(pickle.dumps((function, arguments)))
            process.stdin.flush()
            pickle.load(process.stdout)  # it has started, and has imported the function
            timer.start()
            reply: tuple[T, Exception | None] = pickle.load(process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            self.close()
            if late.is_set():
                raise ChildTimeoutError(f"the work did not finish in {seconds:g} s") from None
            raise ChildStoppedError("the process that did the work was killed or crashed") from None
        finally:
            timer.cancel()
        if late.is_set():  # the reply came just in time
            self.close()
        if reply[1]:
            raise reply[1]
        return reply[0]

    def kill(self) -> None:
        """End the process. Any thread may do so: a call that is waiting then raises an error."""
        if process := self._process:
            process.kill()

    def close(self) -> None:
        """End the process and release its pipes. No call may be waiting."""
        process, self._process = self._process, None
        if process:
            with suppress(OSError), process:
                process.kill()


class ChildProcesses:
    """A process for each thread that calls, so that a pool of threads can use every core."""

    def __init__(self) -> None:
        self._children: dict[int, ChildProcess] = {}
        self._is_killed = False

    def call(self, function: Callable[..., T], *arguments: Any, seconds: float | None = None) -> T:
        """Do `ChildProcess.call` in this thread's process."""
        if self._is_killed:
            raise ChildStoppedError("the work was called off")
        child = self._children.setdefault(threading.get_ident(), ChildProcess())
        return child.call(function, *arguments, seconds=seconds)

    def kill(self) -> None:
        """End the processes for good, so that the threads' calls return at once."""
        self._is_killed = True
        for child in list(self._children.values()):
            child.kill()

    def close(self) -> None:
        """Release the processes, once the threads have ended."""
        for child in self._children.values():
            child.close()


def _answer_calls() -> None:
    """Be the child: answer calls until the parent closes the pipe or dies."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which then ends us
    threading.Thread(target=_exit_with, args=[os.getppid()], daemon=True).start()
    with suppress(EOFError, BrokenPipeError), os.fdopen(os.dup(1), "wb") as replies:
        os.dup2(2, 1)  # what a library prints must not get among the replies

        def send(reply: object) -> None:
            replies.write(pickle.dumps(reply))
            replies.flush()

        while True:
            function, arguments = pickle.load(sys.stdin.buffer)
            send("started")
            try:
                send((function(*arguments), None))
            except Exception as error:
                send((None, error))


def _exit_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


if __name__ == "__main__":
    with suppress(pickle.UnpicklingError):  # the parent died in the middle of a call
        _answer_calls()
