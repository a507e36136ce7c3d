"""Writes front.csv, a synthetic film of a crack in a gel. No experiment and no law of motion is behind it.

The shear wave speed is 6 m/s, a pixel is 10 µm, and there are 200,000 frames a second. The front runs at
1.8 m/s, is tilted, and carries three waves that do not fit the window. Its trace has 0.3 px of noise,
one frame is lost, and a speck of dust hides the front as it passes.
"""

import math
import random
from pathlib import Path

POSITIONS, FRAMES, LOST_FRAME = 160, 64, 40
SPEED, TILT, NOISE = 0.9, 0.02, 0.3  # pixels and frames
WAVES = [
    (1.3, 95.0, 1.2),
    (0.5, 57.0, -1.6),
    (0.2, 41.0, 0.5),
]  # amplitude, length, velocity

generator = random.Random(1)
lines = ["z (px),frame,x (px)"]
for frame in range(FRAMES):
    for z in range(POSITIONS):
        ripple = sum(
            a * math.cos(math.tau * (z - v * frame) / length) for a, length, v in WAVES
        )
        x = 20 + SPEED * frame + TILT * z + ripple
        traced = x + generator.gauss(0, NOISE)
        is_hidden = math.hypot(z - 110, x - 42) < 6
        if frame != LOST_FRAME:
            lines.append(f"{z},{frame}," + ("" if is_hidden else f"{traced:.2f}"))
Path(__file__).with_name("front.csv").write_text("\n".join(lines) + "\n")
