"""Makes the README's pictures and recording by driving the release binary through a pseudo-terminal.

Usage: assets/record
"""

import fcntl
import os
import pty
import select
import struct
import subprocess
import tempfile
import termios
import time
from collections.abc import Iterator
from pathlib import Path

import pyte
from PIL import Image

from paint import paint

ASSETS = Path(__file__).resolve().parent
BINARY = ASSETS.parent / "target/release/tamossa"
COLUMNS, ROWS = 120, 36
TICK = 0.2

RIGHT, DOWN, ENTER = "\x1b[C", "\x1b[B", "\r"
# Keys, and the seconds to watch what they do.
PAPER = [("", 8.0)]
WALK = [("m", 1.0), *[(RIGHT * 19, 0.4)] * 8, ("", 1.0)]
OWN_MODEL = [("l", 0.8), *[(DOWN * 2, 0.2)] * 4, ("", 0.8), (ENTER, 8.4), ("a", 1.4), ("b", 1.4)]
OWN_PATIENT = [("l", 0.4), (DOWN * 9, 1.2), (ENTER, 1.6), ("f", 6.0)]
PROTOCOL = [("l", 0.4), (DOWN * 14, 1.0), (ENTER, 0.2), ("1", 14.0), ("2", 0.6), *[(">", 1.0)] * 3, ("1", 2.0)]
SCRIPT = [*PAPER, *WALK, *OWN_MODEL, *OWN_PATIENT, *PROTOCOL]
STILL_AT = 7.8


def screens() -> Iterator[Image.Image]:
    """A picture of the screen after every tick of the script."""
    screen = pyte.Screen(COLUMNS, ROWS)
    stream = pyte.ByteStream(screen)
    master, slave = pty.openpty()
    fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("HHHH", ROWS, COLUMNS, 0, 0))
    # Painting is slow, so the output is gathered first.
    ticks: list[bytes] = []
    with tempfile.TemporaryDirectory() as folder:
        process = subprocess.Popen(
            [BINARY], stdin=slave, stdout=slave, cwd=folder, env={"TERM": "xterm-256color"}, start_new_session=True
        )
        for keys, seconds in SCRIPT:
            os.write(master, keys.encode())
            ticks.extend(read_for(master, TICK) for _ in range(round(seconds / TICK)))
        os.write(master, b"q")
        read_for(master, TICK)
        process.wait(timeout=5)
    for output in ticks:
        stream.feed(output)
        yield paint(screen)


def read_for(terminal: int, seconds: float) -> bytes:
    """The output of the next `seconds`, and the rest of a frame that is under way then."""
    output, end = b"", time.monotonic() + seconds
    while select.select([terminal], [], [], max(end - time.monotonic(), 0.003))[0]:
        output += os.read(terminal, 1 << 16)
    return output


def main() -> None:
    frames = list(screens())
    frames[round(STILL_AT / TICK)].save(ASSETS / "dashboard.png", optimize=True)
    frames[-1].save(ASSETS / "protocols.png", optimize=True)
    samples = frames[::8]
    sheet = Image.new("RGB", (frames[0].width, frames[0].height * len(samples)))
    for index, sample in enumerate(samples):
        sheet.paste(sample, (0, index * sample.height))
    palette = sheet.quantize(128, method=Image.Quantize.FASTOCTREE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(ASSETS / "demo.gif", save_all=True, append_images=rest, duration=round(TICK * 1000), loop=0)


if __name__ == "__main__":
    main()
