"""Writes front.csv: a crack at 600 m/s in a solid with b = 1500 m/s, on which a ripple grows."""

import math
from pathlib import Path

WIDTH, POSITIONS = 0.016, 16  # metres
STEP, TIMES = 5e-7, 41  # seconds

lines = ["z (m),t (s),f (m)"]
for t in (STEP * n for n in range(TIMES)):
    for z in (WIDTH * j / POSITIONS for j in range(POSITIONS)):
        size = 2e-4 * (1 - math.exp(-((t / 8e-6) ** 2)))
        position = 600 * t + size * math.cos(2 * math.pi * (z - 500 * t) / WIDTH)
        lines.append(f"{z:.6g},{t:.6g},{position:.10g}")
Path(__file__).with_name("front.csv").write_text("\n".join(lines) + "\n")
