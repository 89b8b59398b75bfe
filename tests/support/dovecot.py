"""A Dovecot on loopback with its own configuration and certificate, and a line to it that can be cut."""

import contextlib
import grp
import imaplib
import os
import pwd
import select
import shutil
import socket
import socketserver
import ssl
import subprocess
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

from tests.conftest import require

PASSWORD = 'cor"rect h0rse\\'
_CONFIGURATION = """
base_dir = {home}/run
state_dir = {home}/state
log_path = {home}/log
protocols = imap
listen = 127.0.0.1
ssl = required
ssl_cert = <{home}/cert.pem
ssl_key = <{home}/key.pem
auth_mechanisms = plain xoauth2
auth_failure_delay = 0
auth_username_chars =
default_login_user = {login}
default_internal_user = {user}
default_internal_group = {group}
first_valid_uid = 1
mail_location = maildir:~/Maildir
passdb {{
  driver = passwd-file
  args = {home}/passwd
}}
userdb {{
  driver = static
  args = uid={user} gid={group} home={home}/mail/%u
}}
service anvil {{
  chroot =
  unix_listener anvil-auth-penalty {{
    mode = 0
  }}
}}
service imap-login {{
  chroot =
  inet_listener imap {{
    port = 0
  }}
  inet_listener imaps {{
    port = {port}
  }}
}}
"""


def certificate(folder):
    """A certificate for 127.0.0.1 that is its own authority, and its key."""
    require(shutil.which("openssl"), "openssl")
    pair = folder / "cert.pem", folder / "key.pem"
    request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=test"
    names = ["-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run([*request.split(), *names, "-out", pair[0], "-keyout", pair[1]], check=True, capture_output=True)
    return pair


@dataclass
class Dovecot:
    home: Path
    port: int

    def connect(self):
        trust = ssl.create_default_context(cafile=self.home / "cert.pem")
        return imaplib.IMAP4_SSL("127.0.0.1", self.port, ssl_context=trust, timeout=30)

    @contextlib.contextmanager
    def session(self, user):
        with self.connect() as client:
            client.login(user, PASSWORD)
            yield client


@contextlib.contextmanager
def running(users):
    program = shutil.which("dovecot", path=os.environ["PATH"] + ":/usr/sbin")
    require(program and subprocess.check_output([program, "--version"]).startswith(b"2.3"), "Dovecot 2.3")
    # Dovecot does not serve mail as root, and other users cannot enter pytest's folders.
    is_root = os.getuid() == 0
    account = pwd.getpwnam("dovecot") if is_root else pwd.getpwuid(os.getuid())
    with tempfile.TemporaryDirectory(prefix="imap") as name:
        home = Path(name)
        home.chmod(0o755)
        (home / "mail").mkdir()
        os.chown(home / "mail", account.pw_uid, account.pw_gid)
        certificate(home)
        (home / "passwd").write_text("".join(f"{user}:{{PLAIN}}{PASSWORD}\n" for user in users))
        with socket.create_server(("127.0.0.1", 0)) as free:
            server = Dovecot(home, free.getsockname()[1])
        user, group = account.pw_name, grp.getgrgid(account.pw_gid).gr_name
        login = "dovenull" if is_root else user
        (home / "conf").write_text(
            _CONFIGURATION.format(home=home, port=server.port, user=user, group=group, login=login)
        )
        with subprocess.Popen([program, "-F", "-c", home / "conf"], start_new_session=True) as process:
            try:
                deadline = time.monotonic() + 30
                while True:
                    assert process.poll() is None and time.monotonic() < deadline, "Dovecot did not start"
                    with contextlib.suppress(ConnectionError), server.connect():
                        break
                    time.sleep(0.05)
                yield server
            finally:
                process.terminate()


class _Relay(socketserver.BaseRequestHandler):
    def handle(self):
        left = self.server.cuts.pop(0) if self.server.cuts else 10**12
        with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", self.server.target)) as far:
            while left:
                source = select.select([self.request, far], [], [])[0][0]
                if not (data := source.recv(min(left, 65536))):
                    return
                (self.request if source is far else far).sendall(data)
                left -= len(data) * (source is far)
            self.server.was_cut.set()
            self.server.may_close.wait(60)


@contextlib.contextmanager
def line_to(port):
    """Each connection goes dead after the next of `cuts` bytes from the server, and drops once `may_close` is set."""
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), _Relay) as line:
        line.target, line.port, line.cuts, line.daemon_threads = port, line.server_address[1], [], True
        line.was_cut, line.may_close = threading.Event(), threading.Event()
        line.may_close.set()
        threading.Thread(target=line.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield line
        finally:
            line.may_close.set()
            line.shutdown()
