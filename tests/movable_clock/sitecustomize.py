"""On the PYTHONPATH of a test's server, this makes its clock run ahead by the seconds written in a file."""

import os
from datetime import UTC, datetime, timedelta
from pathlib import Path

from portal.units import clock

clock.system_time = lambda: datetime.now(UTC) + timedelta(seconds=float(Path(os.environ["CLOCK_FILE"]).read_text()))
