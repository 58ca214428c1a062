"""Restarts each of two replicas behind deploy/nginx.conf, of which only ports and paths change."""

import contextlib
import pathlib
import socket
import subprocess
import sys
import tempfile
import time

from service import Service
from traffic import Traffic

RESTARTS = 6


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def start_nginx(folder, ports):
    site = pathlib.Path("deploy/nginx.conf").read_text(encoding="utf-8").replace("/var/log/nginx", folder)
    for shipped, port in zip((8080, 8081, 8082), ports):
        site = site.replace(f"127.0.0.1:{shipped}", f"127.0.0.1:{port}")
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    scratch = "".join(f"{kind}_temp_path {folder}/{kind};\n" for kind in kinds)
    whole = pathlib.Path(folder, "nginx.conf")
    whole.write_text(f"daemon off; pid {folder}/pid; events {{}}\nhttp {{\n{scratch}{site}}}\n", encoding="utf-8")
    command = ["/usr/sbin/nginx", "-e", f"{folder}/start.log", "-c", whole]
    subprocess.run([*command, "-q", "-t"], check=True)
    return subprocess.Popen(command)


with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as stack:
    replicas = [stack.enter_context(Service()) for _ in range(2)]
    front = free_port()
    nginx = stack.enter_context(start_nginx(folder, [front] + [r.port for r in replicas]))
    stack.callback(nginx.terminate)
    while not pathlib.Path(folder, "pid").stat().st_size and nginx.poll() is None:
        time.sleep(0.05)
    with Traffic(front) as traffic:
        for turn in range(RESTARTS):
            time.sleep(1)
            old = replicas[turn % 2]
            old.process.terminate()
            old.process.wait(60)
            time.sleep(0.3)
            replicas[turn % 2] = stack.enter_context(Service("--port", str(old.port)))
    leaked = any("anchor=" in log.read_text(encoding="utf-8") for log in pathlib.Path(folder).glob("*.log"))
print(f"replicas: {RESTARTS} restarts, requests {dict(traffic.outcomes)}")
sys.exit("A query string reached a log." if leaked else set(traffic.outcomes) != {200})
