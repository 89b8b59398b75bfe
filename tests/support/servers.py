"""The product's server and a browser, both on loopback."""

import contextlib
import re
import shutil
import subprocess
import sys

AVVISO = [sys.executable, "-m", "avviso_parser"]
CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
_OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]


@contextlib.contextmanager
def serving(db, *options):
    """The server's address."""
    with subprocess.Popen(
        [*AVVISO, "serve", "--db", db, "--port", "0", *options], stderr=subprocess.PIPE, text=True
    ) as server:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+", server.stderr.readline())[0]
        finally:
            server.terminate()
            assert "Traceback" not in (log := server.stderr.read()), log


@contextlib.contextmanager
def chromium():
    """A browser that can resolve no name."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        arguments = [*_OFFLINE, "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=arguments)
        try:
            yield browser
        finally:
            browser.close()
