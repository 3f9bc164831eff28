"""Starts a gRPC server on a free port, solves and checks the paper's example 1 through it, and stops it."""

import subprocess
import sys
from pathlib import Path

CELLWRIGHT = [sys.executable, "-m", "cellwright"]
PROBLEM = Path(__file__).with_name("paper-1b.json")


def main() -> int:
    serve = [
        *CELLWRIGHT,
        "serve",
        "--database",
        "none",
        "--listen",
        "127.0.0.1:0",
        "--workers",
        "1",
        "--log-level",
        "warning",
    ]
    with subprocess.Popen(serve, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().removeprefix("Listening on ").strip()
            if not address:
                return server.wait()
            print(f"Server on {address}. The first start compiles the search, which takes about 15 s.", flush=True)
            if code := subprocess.call([*CELLWRIGHT, "health", "--wait", "--server", address]):
                return code
            return subprocess.call([*CELLWRIGHT, "solve", PROBLEM, "--server", address])
        finally:
            server.terminate()


if __name__ == "__main__":
    sys.exit(main())
