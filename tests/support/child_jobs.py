"""Jobs for the child's tests."""

import os
import subprocess
import sys
import time


def count(channel, up_to):
    print("noise")
    os.write(1, b"more noise")
    for number in range(up_to):
        channel.send(number)
    return os.getpid()


def echo(channel, value):
    return value


def fail(channel):
    raise ValueError("no good")


def die(channel):
    os._exit(3)


def until_cancelled(channel):
    channel.send(os.getpid())
    while not channel.cancelled:
        time.sleep(0.001)
    return "cancelled"


def hang(channel):
    """Like a solver in compiled code: it has a child, and never lets another thread run."""
    child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
    channel.send([os.getpid(), child.pid])
    while sys.platform == "linux":
        sum(range(10**15))
    time.sleep(600)
