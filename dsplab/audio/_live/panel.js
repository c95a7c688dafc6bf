// The buttons and the readout of live sound. panel.py has the state that comes from the kernel.

const LIVE_STARTED = "dsplab-sound-started"; // one sound at a time, an explorer's included
const SILENCE = 1e-12;

function element(parent, tag, className = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { className }));
}

function decibels(power, digits) {
  const rounded = Number((10 * Math.log10(power)).toFixed(digits)); // or a gain of 1 could read −0.00
  return rounded.toFixed(digits).replace("-", "−");
}

function render({ model, el }) {
  const controller = new AbortController();
  const { signal } = controller;
  const view = Math.random();
  el.classList.add("dsplab-live");
  const bar = element(el, "div", "dsplab-live-bar");
  const button = (text, onclick) =>
    Object.assign(element(bar, "button", "jupyter-button"), { textContent: text, onclick, ariaPressed: "false" });
  const sources = {
    microphone: button("Live microphone", () => choose(chosen === "microphone" ? null : "microphone")),
    recording: button("Live recording", () => choose(chosen === "recording" ? null : "recording")),
  };
  Object.values(sources).forEach((each) => each.classList.add("dsplab-live-source"));
  const speaker = button("Speaker", () => setSpeaker(speaker.ariaPressed !== "true"));
  speaker.title = "With the microphone, use headphones";
  const status = element(bar, "span", "dsplab-live-status");
  const figures = element(el, "div", "dsplab-live-figures");
  const spectrograms = ["Before", "After"].map((title) => new Spectrogram(figures, title));

  let [chosen, engine, stream, turn, started] = [null, null, null, 0, model.get("setting")];
  let gotLoop = () => {};

  function say(text, isFault = false) {
    status.textContent = text;
    status.role = isFault ? "alert" : null;
  }

  function sayIdle() {
    const { refusal, fs } = model.get("setting");
    if (refusal) say(`Silent: ${refusal}.`, true);
    else if (!engine) say(`The filter runs at ${fs.toLocaleString("en")} Hz. No sound leaves this computer.`);
  }

  function showLevels({ before, after }) {
    if (model.get("setting").refusal) return;
    if (before < SILENCE) return say("Nothing is coming in.");
    const gain = after / before > SILENCE ? `${decibels(after / before, 2)} dB` : "below −120 dB";
    say(`In: ${decibels(before, 0)} dB RMS. Measured gain: ${gain}.`);
  }

  function setSpeaker(isOn) {
    speaker.ariaPressed = String(isOn);
    engine?.tell({ speaker: isOn });
  }

  function paint(mine) {
    if (mine !== engine) return;
    spectrograms.forEach((each, k) => each.draw(mine.analyzers[k]));
    requestAnimationFrame(() => paint(mine));
  }

  function fetchLoop() {
    model.send({ view, turn });
    return new Promise((resolve) => (gotLoop = resolve));
  }

  function stop() {
    turn++;
    engine?.stop();
    closeMicrophone(stream);
    engine = stream = null;
    el.classList.remove("dsplab-live-running");
  }

  async function start() {
    const mine = turn;
    started = model.get("setting");
    say(chosen === "microphone" ? "Waiting for the microphone…" : "Fetching the recording…");
    const source = await (chosen === "microphone" ? openMicrophone() : fetchLoop());
    const isStream = source instanceof MediaStream;
    if (mine !== turn) return isStream && closeMicrophone(source);
    if (isStream) {
      stream = source;
      stream.getTracks()[0].onended = () => (choose(null), say("The microphone was disconnected.", true));
    }
    const made = await startEngine(source, started.fs, model.get("processor"), showLevels);
    if (mine !== turn) return made.stop();
    engine = made;
    engine.tell({ waiting: model.get("setting").stages, speaker: speaker.ariaPressed === "true" });
    spectrograms.forEach((each) => each.reset(started.upTo));
    el.classList.add("dsplab-live-running");
    sayIdle();
    paint(engine);
  }

  function choose(name) {
    // A microphone beside a loudspeaker howls, so each start of it needs the speaker to be asked for anew.
    if (name !== chosen && name !== "recording") setSpeaker(false);
    stop();
    chosen = name;
    for (const [each, control] of Object.entries(sources)) control.ariaPressed = String(each === name);
    if (!name) return sayIdle();
    document.dispatchEvent(new CustomEvent(LIVE_STARTED, { detail: view }));
    const mine = turn;
    start().catch((error) => mine === turn && (choose(null), say(error.message, true)));
  }

  function onSetting() {
    const now = model.get("setting");
    const hasNewLoop = chosen === "recording" && now.recording !== started.recording;
    if (chosen && (hasNewLoop || now.fs !== started.fs || now.upTo !== started.upTo)) return choose(chosen);
    engine?.tell({ waiting: now.stages });
    sayIdle();
  }

  function onMessage(message, [bytes]) {
    if (message.view !== view || message.turn !== turn) return;
    gotLoop(new Float32Array(bytes.buffer.slice(bytes.byteOffset, bytes.byteOffset + bytes.byteLength)));
  }

  model.on("change:setting", onSetting);
  model.on("msg:custom", onMessage);
  document.addEventListener(LIVE_STARTED, (event) => event.detail !== view && chosen && choose(null), { signal });
  const end = () => chosen && choose(null);
  whenHidden(el, signal, end);
  // An explorer or a slide dims its whole box itself.
  setTimeout(() =>
    el.closest(".dsplab-explorer, .dsplab-slide")
      ? watchKernel(model, el, signal, (state) => state && end())
      : dimWhenStopped(model, el, signal, { onStop: end }),
  );
  sayIdle();
  return () => {
    model.off("change:setting", onSetting);
    model.off("msg:custom", onMessage);
    controller.abort();
    stop();
  };
}

export default { render };
