"""Usage: soak.py SECONDS. Idle connections, slow senders and clients that leave, beside real work."""

import contextlib
import resource
import socket
import sys
import time

from service import Service
from traffic import Traffic

IDLE, SLOW, TURN_SECONDS = 1000, 50, 0.25
HEAD = b" HTTP/1.1\r\nHost: x\r\n"
STREAM = b"GET /bins/members?anchor=0x0123456789ABCDEF&limit=1000000000000" + HEAD + b"\r\n"
JOB = b"GET /lifetime?stages=64&tolerance=3" + HEAD + b"\r\n"
UPLOAD = b"POST /predict" + HEAD + b"Content-Length: 1000000\r\n\r\n" + b" " * 50000


def connect(port, first=b""):
    connection = socket.create_connection(("127.0.0.1", port), 30)
    connection.sendall(first)
    return connection


def misbehave(port, turn, idle, slow):
    """The connections are renewed in rotation, as the server may have timed them out."""
    for group, count, first in ((idle, 25, b""), (slow, 1, UPLOAD)):
        for i in range(turn * count, (turn + 1) * count):
            group[i % len(group)].close()
            group[i % len(group)] = connect(port, first)
    for connection in slow:
        with contextlib.suppress(OSError):
            connection.send(b" ")
    with connect(port, STREAM) as stream, connect(port, JOB):
        stream.recv(4096)
        time.sleep(TURN_SECONDS)


resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
with Service("--threads", "2") as service:
    at_rest, samples = service.descriptors(), []
    idle = [connect(service.port) for _ in range(IDLE)]
    slow = [connect(service.port, UPLOAD) for _ in range(SLOW)]
    end = time.monotonic() + float(sys.argv[1])
    with Traffic(service.port) as traffic:
        while time.monotonic() < end:
            misbehave(service.port, len(samples), idle, slow)
            samples.append((service.memory(), service.descriptors()))
    for connection in idle + slow:
        connection.close()
    for _ in range(300):
        time.sleep(0.1 * (service.descriptors() > at_rest))
    left = service.descriptors() - at_rest

# The first half lets the allocator and the caches settle.
quarter = len(samples) // 4
(memory, files), (last_memory, last_files) = (
    [max(column) for column in zip(*part)] for part in (samples[-2 * quarter:-quarter], samples[-quarter:])
)
print(f"soak: third and last quarter {memory:.1f} and {last_memory:.1f} MiB, {files} and {last_files}"
      f" descriptors, {left} left open; requests {dict(traffic.outcomes)}")
flat = last_memory < 1.1 * memory and last_files < files + 20 and left == 0
sys.exit(not flat or set(traffic.outcomes) != {200} or service.process.returncode != 0)
