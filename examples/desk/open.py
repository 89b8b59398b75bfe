"""Opens this invented desk in the browser, on a new archive that is deleted when the server stops."""

import re
import subprocess
import sys
import tempfile
import webbrowser
from contextlib import suppress
from pathlib import Path

from avviso_parser import Archive

HERE = Path(__file__).parent

with tempfile.TemporaryDirectory() as folder, suppress(KeyboardInterrupt):
    with Archive(db := Path(folder, "desk.db")) as archive:
        archive.ingest([HERE / "thursday", HERE / "friday"])
        archive.load_instruments(HERE / "instruments.csv", who="demo")
    serve = [sys.executable, "-m", "avviso_parser", "serve", "--db", str(db), "--port", "0"]
    with subprocess.Popen(serve, stderr=subprocess.PIPE, text=True) as server:
        assert server.stderr
        if not (address := re.search(r"http://\S+/", said := server.stderr.readline())):
            sys.exit(said)
        print(f"The desk is at {address[0]}?day=2021-03-12, and its book is {HERE / 'positions.csv'}.", flush=True)
        print("Ctrl-C stops it.", flush=True)
        webbrowser.open(f"{address[0]}?day=2021-03-12")
        sys.stderr.writelines(server.stderr)
