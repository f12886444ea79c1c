"""Run a copy of a workspace for each way of dying, each in a forked process. See test_record.py."""

import itertools
import os
import resource
import shutil
import signal
import sqlite3
import sys
from pathlib import Path

import dar_core as dc

source, target, day = Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3]


def at_statement(number):
    """Killed just before that statement, counting those that begin, write or commit."""
    connect, counter = sqlite3.connect, itertools.count()

    def watch(statement):
        writes = statement.startswith(
            ("BEGIN IMMEDIATE", "INSERT", "CREATE TABLE", "PRAGMA user_version =")
        )
        if (writes or (statement == "COMMIT" and watch.wrote)) and next(counter) == number:
            os.kill(os.getpid(), signal.SIGKILL)
        watch.wrote = writes or (watch.wrote and statement != "COMMIT")

    def watched(*arguments, **settings):
        (base := connect(*arguments, **settings)).set_trace_callback(watch)
        return base

    watch.wrote, sqlite3.connect = False, watched


def at_size(size, killed):
    """No file can be written beyond that size, as on a full disk. That can kill in mid-commit."""
    signal.signal(signal.SIGXFSZ, signal.SIG_DFL if killed else signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def survives(name, prepare, *how):
    shutil.copytree(source, target / name)
    if not (child := os.fork()):
        prepare(*how)
        try:
            dc.Workspace(target / name).run(day)
        except dc.DataError as error:
            print(name, error, flush=True)
            os._exit(2)
        except BaseException as error:
            print(name, "BROKE", repr(error), flush=True)
        os._exit(0)
    return os.waitpid(child, 0)[1] == 0


shutil.copytree(source, target / "whole")
dc.Workspace(target / "whole").run(day)
for number in itertools.count():
    if survives(f"killed-{number}", at_statement, number):
        break
for size in range(0, (target / "whole" / "record.sqlite").stat().st_size, 9000):
    survives(f"torn-{size}", at_size, size, True)
    survives(f"full-{size}", at_size, size, False)
