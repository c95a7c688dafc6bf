// The browser's end of an explorer. _picture.py lists the state that the two ends share.

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const TAKES_ARROWS = ".dsplab-handle, .noUi-handle, .ui-slider-handle, select";
const LOOPBACK = ["localhost", "127.0.0.1", "[::1]"];
const SOUND_STARTED = "dsplab-sound-started";
const SOUND_REFRESH_MS = 120;
const FADE_SECONDS = 0.02;
const WHOLE = ".dsplab-explorer, .dsplab-slide"; // the picture with its controls, in a notebook or in a lecture

function add(parent, tag, className) {
  return parent.appendChild(Object.assign(document.createElement(tag), { className }));
}

function follow(model, name, signal, update) {
  model.on(`change:${name}`, update);
  signal.addEventListener("abort", () => model.off(`change:${name}`, update));
  update();
}

// The format is described at encode_runs in _encoding.py.
function decodeRuns(bytes) {
  const words = new Uint32Array(bytes.buffer.slice(bytes.byteOffset, bytes.byteOffset + bytes.byteLength));
  const image = new ImageData(words[1], words[2]);
  const pixels = new Uint32Array(image.data.buffer);
  for (let run = 3, at = 0; run < words.length; run++) {
    const color = words[run] | 0xff000000;
    for (const end = at + (words[run] >>> 24); at <= end; at++) pixels[at] = color;
  }
  return image;
}

// A frame replaces the last one only once it is decoded, so nothing flickers.
function showFrames(model, stage, signal) {
  const canvas = add(stage, "canvas", "dsplab-canvas");
  canvas.setAttribute("role", "img");
  canvas.setAttribute("aria-label", model.get("alt"));
  const [width, height] = model.get("size");
  stage.style.maxWidth = `var(--dsplab-picture-width, ${width}px)`;
  stage.style.aspectRatio = `${width} / ${height}`;

  let asked = 0;
  let shown = 0;
  follow(model, "frame", signal, async () => {
    const number = ++asked;
    const bytes = model.get("frame");
    if (!bytes?.byteLength) return;
    const isPng = bytes.getUint8(0) === 0x89;
    const image = isPng ? await createImageBitmap(new Blob([bytes], { type: "image/png" })) : decodeRuns(bytes);
    if (number > shown) {
      shown = number;
      if (canvas.width !== image.width || canvas.height !== image.height) {
        Object.assign(canvas, { width: image.width, height: image.height });
      }
      const context = canvas.getContext("2d");
      if (isPng) {
        context.clearRect(0, 0, image.width, image.height);
        context.drawImage(image, 0, 0);
      } else {
        context.putImageData(image, 0, 0);
      }
      canvas.dataset.frames = number;
    }
    image.close?.();
  });
  model.set("is_local", LOOPBACK.includes(location.hostname));
  model.save_changes();

  const sharpen = new ResizeObserver(() => {
    const wanted = Math.min(3, Math.ceil((4 * devicePixelRatio * stage.clientWidth) / width - 0.1) / 4);
    if (wanted > model.get("pixel_ratio")) {
      model.set("pixel_ratio", wanted);
      model.save_changes();
    }
  });
  sharpen.observe(stage);
  signal.addEventListener("abort", () => sharpen.disconnect());
}

function showHandles(model, stage, signal) {
  const buttons = [];
  let held = null;

  function place(button, x, y) {
    Object.assign(button.style, { left: `${100 * x}%`, top: `${100 * y}%` });
  }

  // Handles overlap, and the one on top need not be the one that is meant. Of two in one place, the focused one wins.
  function nearest({ clientX, clientY }) {
    const distance = (button) => {
      const box = button.getBoundingClientRect();
      const favor = button === document.activeElement ? 0.5 : 0;
      return Math.hypot(box.x + box.width / 2 - clientX, box.y + box.height / 2 - clientY) - favor;
    };
    return buttons.reduce((best, button) => (distance(button) < distance(best) ? button : best));
  }

  function makeHandle(number) {
    const button = add(stage, "button", "dsplab-handle");
    const target = () => model.get("handles")[number];
    button.onpointerdown = (event) => {
      held = nearest(event);
      held.setPointerCapture(event.pointerId);
      held.focus({ preventScroll: true });
    };
    button.onmousedown = (event) => event.preventDefault(); // or the one on top would take the focus
    button.onpointermove = (event) => {
      if (held !== button) return;
      const box = stage.getBoundingClientRect();
      const x = Math.min(1, Math.max(0, (event.clientX - box.left) / box.width));
      const y = Math.min(1, Math.max(0, (event.clientY - box.top) / box.height));
      place(button, x, y);
      model.set("drag", { control: target().control, index: target().index, x, y, at: event.timeStamp });
      model.save_changes();
    };
    button.onlostpointercapture = () => {
      held = null;
      update();
    };
    button.onkeydown = (event) => {
      if (!(event.key in ARROWS)) return;
      event.preventDefault();
      event.stopPropagation();
      const [right, up] = ARROWS[event.key].map((steps) => steps * (event.shiftKey ? 10 : 1));
      model.send({ type: "nudge", control: target().control, index: target().index, right, up });
    };
    return button;
  }

  function update() {
    const handles = model.get("handles");
    while (buttons.length > handles.length) buttons.pop().remove();
    handles.forEach((handle, number) => {
      const button = (buttons[number] ??= makeHandle(number));
      button.title = button.ariaLabel = `${handle.label}: drag, or use the arrow keys`;
      if (button !== held) place(button, handle.x, handle.y);
    });
  }
  follow(model, "handles", signal, update);
}

// The chosen clip loops. A move or another clip swaps the sound in at the same place in the loop.
// Returns a function that stops it.
function showSounds(model, bar, signal) {
  const buttons = add(bar, "span", "dsplab-sounds");
  const note = add(bar, "span", "dsplab-sound-note");
  const view = Math.random();
  let context, voice, timer;
  let chosen = null;
  let waiting = false;
  let outdated = false;
  let startedAt = 0;

  function request() {
    timer = null;
    outdated = waiting;
    if (chosen === null || waiting) return;
    waiting = true;
    model.send({ type: "sound", index: chosen, view });
  }

  function silence() {
    voice?.volume.gain.setTargetAtTime(0, context.currentTime, FADE_SECONDS / 4);
    voice?.source.stop(context.currentTime + 2 * FADE_SECONDS);
    voice = null;
    delete bar.dataset.playing;
  }

  function choose(index) {
    chosen = index;
    [...buttons.children].forEach((button, number) => (button.ariaPressed = String(number === index)));
    if (index === null) {
      waiting = false;
      return silence();
    }
    context ??= new AudioContext();
    document.dispatchEvent(new CustomEvent(SOUND_STARTED, { detail: view }));
    request();
  }

  async function receive(message, buffers) {
    if (message.type !== "sound" || message.view !== view) return;
    note.textContent = message.note;
    const wav = buffers?.[0];
    const bytes = wav?.buffer.slice(wav.byteOffset, wav.byteOffset + wav.byteLength);
    const buffer = bytes && (await context.decodeAudioData(bytes).catch(() => null));
    waiting = false;
    const now = context.currentTime;
    const continuing = Boolean(voice);
    silence();
    if (buffer && chosen !== null) {
      if (!continuing) startedAt = now;
      const source = new AudioBufferSourceNode(context, { buffer, loop: true });
      const volume = new GainNode(context, { gain: continuing ? 0 : 1 });
      volume.gain.setTargetAtTime(1, now, FADE_SECONDS / 4);
      source.connect(volume).connect(context.destination);
      source.start(now, (now - startedAt) % buffer.duration);
      voice = { source, volume };
      bar.dataset.playing = `${message.index}@${message.moves}`;
    }
    if (outdated) request();
  }

  follow(model, "sounds", signal, () => {
    const labels = model.get("sounds");
    buttons.replaceChildren();
    labels.forEach((label, index) => {
      const button = add(buttons, "button", "jupyter-button dsplab-sound");
      button.textContent = label || "Listen";
      button.ariaPressed = String(index === chosen);
      button.onclick = () => choose(index === chosen ? null : index);
    });
    if (chosen !== null && chosen >= labels.length) choose(null);
  });
  follow(model, "moves", signal, () => {
    if (chosen !== null) timer ??= setTimeout(request, SOUND_REFRESH_MS);
  });
  model.on("msg:custom", receive);
  document.addEventListener(SOUND_STARTED, (event) => event.detail !== view && choose(null), { signal });
  signal.addEventListener("abort", () => {
    model.off("msg:custom", receive);
    choose(null);
    context?.close();
  });
  return () => choose(null);
}

// Jupyter takes the arrow keys to fold headings and to move between cells, unless this mark is on their target.
// It is there for those keys alone, so that Shift+Enter still runs the cell.
function keepArrowKeys(el, signal) {
  const mark = ({ key, target }) => {
    if (!target.matches?.(TAKES_ARROWS) || !(el.closest(".dsplab-explorer") ?? el).contains(target)) return;
    target.toggleAttribute("data-lm-suppress-shortcuts", key in ARROWS);
  };
  addEventListener("keydown", mark, { capture: true, signal });
}

function render({ model, el }) {
  const controller = new AbortController();
  const { signal } = controller;
  el.classList.add("dsplab-picture");
  const figure = add(el, "div", "dsplab-figure");
  follow(model, "ink", signal, () => (figure.dataset.dsplabInk = model.get("ink")));
  const stage = add(figure, "div", "dsplab-stage");
  showFrames(model, stage, signal);
  showHandles(model, stage, signal);

  const error = add(stage, "div", "dsplab-error");
  error.setAttribute("role", "alert");
  follow(model, "error", signal, () => {
    error.textContent = model.get("error");
    stage.classList.toggle("dsplab-failed", Boolean(error.textContent));
  });
  const under = add(el, "div", "dsplab-under");
  const readout = add(under, "div", "dsplab-readout");
  readout.setAttribute("role", "status");
  follow(model, "readout", signal, () => (readout.textContent = model.get("readout")));
  const stopSound = showSounds(model, add(under, "div", "dsplab-sound-bar"), signal);

  function stop() {
    stopSound();
    el.closest(WHOLE)?.querySelectorAll(".widget-play .fa-pause").forEach((pause) => pause.click());
  }
  whenHidden(el, signal, stop);
  dimWhenStopped(model, el, signal, { box: WHOLE, onStop: stop });
  keepArrowKeys(el, signal);
  fitToView(el, stage, model.get("size"), signal);
  return () => controller.abort();
}

export default { render };
