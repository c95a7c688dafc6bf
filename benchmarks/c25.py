"""The simulator's `run`, beside a loop over `step`, on the labs' programs, in CPU time.   python -m benchmarks.c25"""

import time
from collections.abc import Callable

import numpy as np
from scipy import signal

from dsplab import c25, codegen, data
from dsplab._core.course import COURSE

PROGRAMS = COURSE / "hardware_lab" / "programs"
CHIP_CYCLES_PER_SECOND, FS, TAPS = 10e6, 8000, 64


def words(x: np.ndarray) -> list[int]:
    return np.clip(np.round(32768 * x), -32768, 32767).astype(int).tolist()


def loaded(source: str, samples: list[int]) -> c25.Cpu:
    cpu = c25.Cpu(c25.assemble(source))
    cpu.feed(0, samples)
    return cpu


def fir(samples: list[int]) -> c25.Cpu:
    cpu = loaded((PROGRAMS / "fir_macd.asm").read_text().replace(".set  4", f".set  {TAPS}"), samples)
    cpu.data["H"] = words(signal.firwin(TAPS, 1000, fs=FS))
    return cpu


def biquad(samples: list[int]) -> c25.Cpu:
    cpu = loaded((PROGRAMS / "biquad.asm").read_text(), samples)
    b, a = signal.butter(2, 1000, fs=FS)
    cpu.data["COEF"], cpu.data["HALF"] = words(np.r_[b, -a[1:]] / 2), 8192
    return cpu


def generated(samples: list[int]) -> c25.Cpu:
    return loaded(codegen.assembly(codegen.quantize(signal.butter(16, 2000, fs=FS, output="sos"))), samples)


def fft(samples: list[int]) -> c25.Cpu:
    cpu = loaded((PROGRAMS / "fft.asm").read_text(), samples[: len(samples) // 512 * 512])
    angles = 2 * np.pi * np.arange(128) / 256
    cpu.program["TABLE"] = words(np.column_stack([-np.cos(angles), -np.sin(angles)]).ravel())
    return cpu


def compare(name: str, make: Callable[[list[int]], c25.Cpu], samples: list[int]) -> None:
    running, stepping = make(samples), make(samples)
    start = time.process_time()
    running.run(max_cycles=10**8)
    middle = time.process_time()
    while stepping.cycles < running.cycles:
        stepping.step()
    seconds, baseline = middle - start, time.process_time() - middle
    if (running.acc, running.pc) != (stepping.acc, stepping.pc) or list(running.output(1)) != list(stepping.output(1)):
        raise SystemExit(f"{name}: run and step disagree")
    rate = running.cycles / seconds
    print(
        f"{name}: {baseline / seconds:.1f} times as fast as stepping; {rate / 1e6:.1f} million cycles/s, "
        f"{rate / CHIP_CYCLES_PER_SECOND:.0%} of the chip; {len(samples) / FS / seconds:.1f} times as fast as it plays"
    )


if __name__ == "__main__":
    speech, fs = data.recording("speech")
    clip = words(signal.resample_poly(speech, FS, fs))
    for title, program in {f"FIR, {TAPS} taps": fir, "Biquad": biquad, "8 sections": generated, "FFT": fft}.items():
        compare(title, program, clip)
