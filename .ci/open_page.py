"""Check that an installed `linebalance open` serves the page, its modules and its examples."""

import subprocess
import sys
from urllib.request import ProxyHandler, build_opener

fetch = build_opener(ProxyHandler({})).open
with subprocess.Popen([sys.argv[1], "open", "--no-browser"], stdout=subprocess.PIPE) as server:
    try:
        address = server.stdout.readline().decode().strip()
        for name in ("", "main.js", "components/components.css"):
            assert fetch(address + name).read()
        assert b"kettle.xlsx" in fetch(address + "api/start", b"{}").read()
    finally:
        server.terminate()
sys.exit(server.returncode)
