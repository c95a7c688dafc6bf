"""Live sound and the workbench's recorder, with a whistle at Chromium's fake microphone."""

import re

import numpy as np
import pytest
import soundfile
from playwright.sync_api import expect
from scipy import signal

from tests.support.lab import _OFFLINE, Notebook, find_browser, write_notebook

WHISTLE = 1500
# Keeps all that reaches the speaker, and can stand in for a browser that refuses.
TAP = """
const tap = `registerProcessor("tap", class extends AudioWorkletProcessor {
  process([[x]]) { if (x) this.port.postMessage(x); return true; } })`;
const connect = AudioNode.prototype.connect;
AudioNode.prototype.connect = function (to, output) {
  if (to instanceof AudioDestinationNode) {
    this.context.audioWorklet.addModule(URL.createObjectURL(new Blob([tap], {type: "text/javascript"}))).then(() => {
      const node = new AudioWorkletNode(this.context, "tap", {numberOfOutputs: 0});
      [window.heard, window.rate] = [[], this.context.sampleRate];
      node.port.onmessage = ({data}) => heard.push(...data);
      connect.call(this, node, output);
    });
  }
  return connect.apply(this, arguments);
};
const open = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
navigator.mediaDevices.getUserMedia = async (wanted) => {
  if (window.isDenied) throw new DOMException("", "NotAllowedError");
  return (window.microphone = await open(wanted));
};
const source = AudioContext.prototype.createMediaStreamSource;
AudioContext.prototype.createMediaStreamSource = function (stream) {
  if (window.hasOneRate && this.sampleRate === 16000) throw new DOMException("", "NotSupportedError");
  return source.call(this, stream);
};
"""
NOTCH = """
import numpy as np
from scipy import signal
from dsplab import audio, explore

@explore(f=(1000, 2000), gain=(1, 100), pole=(0, 2))
def notch(ax, f=1400, gain=1, pole=0):
    b, a = signal.iirnotch(f, 4, fs=16000)
    audio.live((gain * b, np.convolve(a, [1, -pole])), 16000, recording=0.1 * np.sin(np.pi * np.arange(16000) * 3 / 16))
"""


def gain_of(f):
    return 20 * np.log10(abs(signal.freqz(*signal.iirnotch(f, 4, fs=16000), [WHISTLE], fs=16000)[1][0]))


@pytest.fixture(scope="module")
def notebook(browser, server, workspace, tmp_path_factory):
    whistle = tmp_path_factory.mktemp("microphone") / "whistle.wav"
    soundfile.write(whistle, 0.1 * np.sin(2 * np.pi * WHISTLE * np.arange(48000 * 30) / 48000), 48000)
    write_notebook(workspace / "live.ipynb", NOTCH, "'later'")
    flags = (
        "--use-fake-device-for-media-stream",
        "--use-fake-ui-for-media-stream",
        f"--use-file-for-fake-audio-capture={whistle}",
    )
    with_microphone = browser.browser_type.launch(executable_path=find_browser(), args=[*_OFFLINE, *flags])
    notebook = Notebook(with_microphone, server, "live.ipynb")
    notebook.page.evaluate(TAP + "null")
    notebook.run_all()
    yield notebook
    notebook.close()
    with_microphone.close()


def heard(page, seconds):
    page.wait_for_function("() => window.heard?.length")
    page.evaluate("heard.length = 0")
    page.wait_for_function(f"() => heard.length > {seconds} * rate")
    return np.array(page.evaluate("heard"))


def wait_for_gain(page, decibels):
    def is_near():
        found = re.search(r"gain: (\S+) dB", page.locator(".dsplab-live-status").inner_text().replace("−", "-"))
        return found and abs(float(found[1]) - decibels) < 0.1

    assert any(page.wait_for_timeout(100) or is_near() for _ in range(300)), page.locator(".dsplab-live").inner_text()


def move(notebook, settings):
    kernel = "jupyterapp.shell.currentWidget.sessionContext.session.kernel"
    notebook.page.evaluate(f"code => {kernel}.requestExecute({{code}}).done.then(() => 0)", f"notch.set({settings})")


def test_live_sound(notebook):
    page = notebook.page

    def press(name):
        page.get_by_role("button", name=name, exact=True).click()

    page.evaluate("window.isDenied = true")
    press("Live microphone")
    expect(page.get_by_role("alert").filter(has_text="not allowed to use the microphone")).to_be_visible()
    page.evaluate("window.isDenied = false")
    press("Live microphone")
    wait_for_gain(page, gain_of(1400))
    assert not heard(page, 0.1).any(), "the speaker is off until it is asked for"

    press("Live recording")  # whose samples, unlike the fake microphone's, have no gaps on a busy machine
    press("Speaker")
    page.wait_for_timeout(600)
    sound = heard(page, 0.3)
    assert 20 * np.log10(sound.std() / 0.1 * np.sqrt(2)) == pytest.approx(gain_of(1400), abs=0.1)
    for f in (1000, 1500, 2000, 1450):
        move(notebook, f"f={f}")
    wait_for_gain(page, gain_of(1450))
    # A steady tone leaves nothing of this, and a switch with no fade would leave a spike about as large as the tone.
    clicks = signal.lfilter([1, -2 * np.cos(2 * np.pi * WHISTLE / 16000), 1], 1, page.evaluate("heard"))[2:]
    assert np.abs(clicks).max() < 0.001

    move(notebook, "f=1000, gain=100")
    wait_for_gain(page, gain_of(1000) + 40)
    assert 0.45 < np.abs(heard(page, 0.1)).max() <= 0.5
    move(notebook, "pole=2")
    expect(page.locator(".dsplab-live-status")).to_contain_text("unstable")
    page.wait_for_timeout(200)
    assert not heard(page, 0.1)[-500:].any()

    page.evaluate("window.hasOneRate = true")
    move(notebook, "f=1600, gain=1, pole=0")
    press("Live microphone")
    wait_for_gain(page, gain_of(1600))
    expect(page.get_by_role("button", name="Speaker")).to_have_attribute("aria-pressed", "false")
    press("Speaker")
    page.wait_for_timeout(200)
    sound = heard(page, 0.5)
    assert page.evaluate("rate") != 16000
    amplitudes = np.abs(signal.hilbert(sound))
    assert 20 * np.log10(np.median(amplitudes) / 0.1) == pytest.approx(gain_of(1600), abs=0.1)
    press("Live microphone")
    assert not page.evaluate("microphone.active")


def test_the_workbench_records_and_shows_the_recording(notebook, workspace):
    page = notebook.page
    notebook.switch_to("notebooks/workbench.ipynb")
    notebook.run_all()
    notebook.cell("bench.choose()")
    page.get_by_role("button", name="Record from the microphone").click()
    expect(page.locator(".dsplab-upload").get_by_role("status")).to_have_text(re.compile(r"Recording: [1-9]"))
    page.get_by_role("button", name="Stop and keep it").click()
    expect(notebook.cell("bench.look()").locator(".dsplab-readout")).to_contain_text("microphone.wav, samples 0 to")
    x, fs = soundfile.read(workspace / "notebooks" / "recordings" / "microphone.wav")
    assert np.abs(np.fft.rfft(x)).argmax() * fs / len(x) == pytest.approx(WHISTLE, abs=10)
    assert not page.evaluate("microphone.active")

    notebook.cell("bench.choose()")
    page.get_by_role("button", name="Record from the microphone").click()
    expect(status := page.locator(".dsplab-upload [role=status]")).to_have_text(re.compile("Recording: "))
    notebook.command("launcher:create")
    expect(status).to_have_text("Saved as recordings/microphone (2).wav.")
    assert not page.evaluate("microphone.active")
