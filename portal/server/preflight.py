"""Checks that turn a failure to start into advice."""

import socket
import subprocess
import sys

from portal.errors import Refusal

PANGO_ADVICE = """\
Wheelage needs the Pango library to print PDFs, and could not load it. Install it and start again:
  Debian, Ubuntu:  sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
  Fedora:          sudo dnf install pango
  macOS:           brew install pango\
"""


def check_pango() -> None:
    if subprocess.run([sys.executable, "-c", "import weasyprint"], capture_output=True, check=False).returncode:
        raise Refusal(PANGO_ADVICE)


def listen(host: str, port: int) -> socket.socket:
    """Claim the port before the slow steps, so that a clash shows at once. The site's processes inherit it."""
    listener = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET)
    try:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind((host, port))
    except (OSError, OverflowError) as error:
        listener.close()
        raise Refusal(f"Cannot listen on {host}, port {port} ({error}). Choose another with --port.") from None
    return listener
