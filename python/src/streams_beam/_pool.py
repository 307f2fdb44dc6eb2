"""Forks workers for the JVM, from a process that has imported Beam and run no user code."""

import contextlib
import ctypes
import gc
import json
import os
import select
import signal
import socket
import sys
import threading
import time
import traceback
from pathlib import Path
from typing import Any, NoReturn

import apache_beam

from streams_beam import _versions

PR_SET_PDEATHSIG = 1


def fork_off(folder: str) -> None:
    """Leaves a pool behind. It is no child of this process, whose script may wait for all those."""
    child = os.fork()
    if child == 0:
        if os.fork() == 0:
            serve(folder)
        os._exit(0)
    os.waitpid(child, 0)


def serve(folder: str) -> NoReturn:
    """Serves until the JVM hangs up, however it does, and then kills the workers."""
    pool = None
    try:
        # Ctrl-C is for the JVM, which ends the workers in its own way.
        os.setsid()
        pool = Pool(folder)
        pool.run()
    except OSError:
        pass
    except BaseException:
        traceback.print_exc()
    finally:
        for pid in pool.workers if pool else ():
            kill(pid)
        os._exit(0)


def kill(pid: int) -> None:
    """Ends a worker, and whatever it has started."""
    with contextlib.suppress(ProcessLookupError, PermissionError):
        os.killpg(pid, signal.SIGKILL)


class Pool:
    def __init__(self, folder: str) -> None:
        port, self.token = Path(folder, "pool").read_text().split()
        self.port = int(port)
        self.workers: dict[int, str] = {}
        self.jvm = self.connect("pool")
        self.signalled, self.signaller = socket.socketpair()

    def connect(self, name: str) -> socket.socket:
        connection = socket.create_connection(("127.0.0.1", self.port))
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        connection.sendall(f"{self.token} {name}\n".encode())
        return connection

    def tell(self, **message: object) -> None:
        self.jvm.sendall(json.dumps(message).encode() + b"\n")

    def run(self) -> None:
        self.tell(
            executable=sys.executable, python=_versions.python(), beam=apache_beam.__version__
        )
        # Once, for all workers.
        import streams_beam._worker  # noqa: F401

        nowhere = os.open(os.devnull, os.O_RDWR)
        for stream in (0, 1, 2):
            os.dup2(nowhere, stream)
        # The collector would touch, and so copy, every page that the workers share.
        gc.freeze()
        self.signaller.setblocking(False)
        signal.set_wakeup_fd(self.signaller.fileno())
        signal.signal(signal.SIGCHLD, lambda *_: None)
        unread = b""
        while True:
            ready, _, _ = select.select([self.jvm, self.signalled], [], [])
            if self.signalled in ready:
                self.signalled.recv(4096)
                self.reap()
            if self.jvm in ready:
                received = self.jvm.recv(1 << 16)
                if not received:
                    return
                *lines, unread = (unread + received).split(b"\n")
                for line in lines:
                    self.obey(json.loads(line))

    def obey(self, request: dict[str, Any]) -> None:
        if "kill" in request:
            for pid, worker in self.workers.items():
                if worker == request["kill"]:
                    kill(pid)
            return
        pool = os.getpid()
        pid = os.fork()
        if pid == 0:
            self.become_worker(request, pool)
        self.workers[pid] = request["id"]
        with contextlib.suppress(OSError):
            os.setpgid(pid, pid)

    def reap(self) -> None:
        for pid in list(self.workers):
            ended, status = os.waitpid(pid, os.WNOHANG)
            if ended:
                kill(pid)
                code = os.waitstatus_to_exitcode(status)
                self.tell(id=self.workers.pop(pid), status=code if code >= 0 else 128 - code)

    def become_worker(self, request: dict[str, Any], pool: int) -> NoReturn:
        status = 1
        try:
            os.setpgid(0, 0)
            die_with(pool)
            signal.set_wakeup_fd(-1)
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            for connection in (self.jvm, self.signalled, self.signaller):
                connection.close()
            for stream in (1, 2):
                with self.connect(f"{request['id']}/{stream}") as connection:
                    os.dup2(connection.fileno(), stream)
            from streams_beam import _worker

            _worker.run(request)
            status = 0
        except BaseException:
            traceback.print_exc()
        finally:
            with contextlib.suppress(Exception):
                sys.stdout.flush()
                sys.stderr.flush()
            os._exit(status)


def die_with(parent: int) -> None:
    """For the case that the pool is killed too, and so cannot kill its workers."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    if sys.platform != "linux" or ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL):
        threading.Thread(target=watch, daemon=True).start()
    elif os.getppid() != parent:
        os._exit(1)
