"""A cascade of direct form I biquads in unlimited integers, and inputs to try it on."""

import numpy as np


def wrapped(value, bits):
    return (value + 2 ** (bits - 1)) % 2**bits - 2 ** (bits - 1)


def integer_cascade(rows, post_shift, x, *, rounding=False, saturate=True, accumulator=32):
    one, x = 2 ** (15 - post_shift), [int(word) for word in x]
    for row in np.asarray(rows).tolist():
        past, y = [0, 0, *x], [0, 0]
        for n in range(len(x)):
            total = sum(c * v for c, v in zip(row, [past[n + 2], past[n + 1], past[n], y[-1], y[-2]], strict=True))
            word = wrapped(total + rounding * one // 2, accumulator) // one
            y.append(sorted([-32768, word, 32767])[1] if saturate else wrapped(word, 16))
        x = y[2:]
    return x


def stable_rows(rng, count, post_shift, largest=32767):
    one = 2 ** (15 - post_shift)
    a2 = rng.uniform(-0.9, 0.95, count)
    a1 = np.clip(rng.uniform(-0.97, 0.97, count) * (1 + a2), -32767 / one, 32767 / one)
    numerators = rng.integers(-largest, largest + 1, (count, 3))
    return np.column_stack([numerators, np.rint(-one * a1), np.rint(-one * a2)]).astype(int)


def hard_input(rng):
    """Faint, moderate, loud and extreme words, and then silence."""
    busy = [rng.integers(-size, size, 30) for size in (5, 2000, 32768)]
    return np.concatenate([*busy, rng.choice([-32768, 32767], 30), np.zeros(20, int)])
