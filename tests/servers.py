"""Throwaway Redis, PostgreSQL and nginx servers on this machine.

`python -m tests.servers COMMAND...` runs a command with DATABASE_URL and REDIS_URL pointing at a fresh pair.
"""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.support import wait_until


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def postgresql_program(name):
    """Debian keeps the server's programs off PATH."""
    packaged = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"))
    return str(packaged[-1]) if packaged else shutil.which(name)


def nginx_program():
    return shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")


class Server:
    def __init__(self):
        self.port = free_port()
        self.folder = tempfile.mkdtemp(prefix="storeplanner-server-")

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self.folder)

    def stop(self):
        self.process.kill()
        self.process.wait()

    def make_certificate(self):
        """For localhost, signed by itself."""
        self.certificate, self.key = f"{self.folder}/tls.crt", f"{self.folder}/tls.key"
        request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=localhost"
        files = ["-addext", "subjectAltName=DNS:localhost", "-out", self.certificate, "-keyout", self.key]
        subprocess.run([*request.split(), *files], check=True, capture_output=True)

    def _spawn(self, *command):
        self.process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        wait_until(self._listens, f"{command[0]} to listen")

    def _listens(self):
        assert self.process.poll() is None
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


class Redis(Server):
    """It saves nothing, so a restart loses every message."""

    @property
    def url(self):
        return f"redis://127.0.0.1:{self.port}/0"

    def start(self):
        self._spawn("redis-server", "--bind", "127.0.0.1", "--save", "", "--dir", self.folder, *self._ports())

    def _ports(self):
        return ["--port", str(self.port)]


class RedisOverTLS(Redis):
    def _ports(self):
        self.make_certificate()
        files = ["--tls-cert-file", self.certificate, "--tls-key-file", self.key]
        return ["--port", "0", "--tls-port", str(self.port), "--tls-auth-clients", "no", *files]


class Nginx(Server):
    """With the example of docs/operations.md, changed only in its ports and paths."""

    def __init__(self):
        super().__init__()
        self.url = f"https://localhost:{self.port}"
        self.upstream_port = free_port()

    def start(self):
        self.make_certificate()
        manual = (Path(__file__).parents[1] / "docs" / "operations.md").read_text()
        example = (
            manual.partition("```nginx")[2]
            .partition("```")[0]
            .replace("listen 443", f"listen 127.0.0.1:{self.port}")
            .replace(":8000", f":{self.upstream_port}")
            .replace("/etc/ssl/planner", f"{self.folder}/tls")
        )
        folders = "".join(f"{use}_temp_path {use};" for use in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
        Path(self.folder, "nginx.conf").write_text(
            f"daemon off; master_process off; pid pid; events {{}} http {{ access_log off; {folders} {example} }}"
        )
        self._spawn(nginx_program(), "-p", self.folder, "-c", "nginx.conf", "-e", "stderr")


class PostgreSQL(Server):
    def __init__(self):
        super().__init__()
        self.user = "nobody" if os.geteuid() == 0 else None  # it refuses to run as root
        if self.user:
            shutil.chown(self.folder, self.user)
        self._run("initdb", "--no-sync", "--auth=trust", "--username=planner", "--encoding=UTF8", "--locale=C.UTF-8")

    def url(self, database="postgres"):
        return f"postgresql://planner@127.0.0.1:{self.port}/{database}"

    def new_database(self, name):
        self._run("createdb", "--host=127.0.0.1", f"--port={self.port}", "--username=planner", name)
        return self.url(name)

    def start(self):
        options = f"-h 127.0.0.1 -p {self.port} -k {self.folder} -c fsync=off"
        self._run("pg_ctl", "start", "--wait", "--log", f"{self.folder}/log", "--options", options)

    def stop(self):
        self._run("pg_ctl", "stop", "--mode=fast", check=False)

    def _run(self, program, *arguments, check=True):
        command, environment = [postgresql_program(program), *arguments], os.environ | {"PGDATA": self.folder}
        subprocess.run(
            command, env=environment, cwd=self.folder, user=self.user, stdout=subprocess.DEVNULL, check=check
        )


if __name__ == "__main__":
    with PostgreSQL() as postgresql, Redis() as redis:
        status = subprocess.call(
            sys.argv[1:], env=os.environ | {"DATABASE_URL": postgresql.url(), "REDIS_URL": redis.url}
        )
    sys.exit(status)
