// Lecture mode's bar: the title, the buttons and the keys. It also fits each slide to the screen.

const LARGEST_TYPE = 1.15; // in em of the deck
const SMALLEST_TYPE = 0.8;
const HOLD_ALL = "dsplab-hold-all";
const KEYS = {
  ...{ ArrowRight: "next", PageDown: "next", n: "next", ArrowLeft: "previous", PageUp: "previous", p: "previous" },
  ...{ a: "answer", r: "reset", f: "full", g: "gallery", h: "holdAll" },
  ...{ b: "blank", ".": "blank" }, // a presenter's remote sends one of these to blank the screen
};
const BUTTONS = {
  previous: "Previous",
  next: "Next",
  answer: "Answer",
  blank: "Blank",
  holdAll: "Hold all",
  reset: "Reset",
  full: "Full screen",
  gallery: "Gallery",
};

// Only these take letters. A number box or a slider's readout has no use for them, and a list would jump.
const TAKES_TEXT = "textarea, input:is(:not([type]), [type=text], [type=search], [type=password])";
const HOLDS_TYPING = "textarea, input:not([type=checkbox], [type=radio]), [contenteditable=true]";

function add(parent, tag, properties) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

// Each lesson is a page of its own, so the browser keeps this choice. One that stores nothing keeps it for the page.
function recallHoldAll() {
  try {
    return localStorage.getItem(HOLD_ALL) === "true";
  } catch {
    return false;
  }
}

function rememberHoldAll(isOn) {
  try {
    localStorage.setItem(HOLD_ALL, isOn);
  } catch {}
}

function stopSoundAndFilm() {
  document.querySelector('.dsplab-sound[aria-pressed="true"]')?.click();
  document.querySelector('.dsplab-live-source[aria-pressed="true"]')?.click();
  document.querySelector(".widget-play .fa-pause")?.click();
}

function fitWords(words) {
  for (let size = LARGEST_TYPE; size >= SMALLEST_TYPE - 0.001; size -= 0.025) {
    words.style.fontSize = `${size}em`;
    if (words.scrollHeight <= words.clientHeight + 1) return;
  }
}

// The room under the picture only grows, so a readout that changes length does not make the picture jump.
function fitPicture(screen) {
  const stage = screen.querySelector(".dsplab-stage");
  if (!stage) return;
  const [width, height] = stage.style.aspectRatio.split("/").map(Number);
  const live = screen.querySelector(".dsplab-live")?.offsetHeight ?? 0;
  const under = stage.closest(".dsplab-picture").offsetHeight - stage.offsetHeight + live;
  screen.under = Math.max(screen.under ?? 0, under);
  const widest = Math.min(screen.clientWidth, ((screen.clientHeight - screen.under - 2) * width) / height);
  screen.style.setProperty("--dsplab-picture-width", `${Math.floor(widest)}px`);
}

function fit() {
  document.querySelectorAll(".dsplab-screen").forEach(fitPicture);
  document.querySelectorAll(".dsplab-words").forEach(fitWords);
}

function render({ model, el }) {
  const controller = new AbortController();
  const { signal } = controller;
  const titles = model.get("titles");
  el.classList.add("dsplab-bar");
  const heading = add(el, "div", {});
  const [where, title] = [add(heading, "small", {}), add(heading, "h1", {})];
  const buttons = {};
  const pictureRule = add(el, "style", {});
  const heldByHand = new Map(); // by slide; it overrules both the tag and "Hold all"
  let holdsAll = recallHoldAll();

  function isHeld() {
    const number = model.get("wanted");
    return heldByHand.get(number) ?? (holdsAll || model.get("tagged_to_hold")[number]);
  }

  // Every picture is hidden but the one that this rule names, so none can flash while slides change places.
  function showPicture() {
    const number = model.get("wanted");
    const rule = `.dsplab-slide-${number} .dsplab-screen :is(.dsplab-picture, .dsplab-live) { visibility: inherit; }`;
    pictureRule.textContent = isHeld() ? "" : rule;
    document.body.classList.toggle("dsplab-held", isHeld());
    buttons.blank.ariaPressed = String(isHeld());
    buttons.holdAll.ariaPressed = String(holdsAll);
    buttons.next.disabled = number === titles.length - 1 && !isHeld();
    if (isHeld()) stopSoundAndFilm();
  }

  function hold(held) {
    heldByHand.set(model.get("wanted"), held);
    if (held) reveal(false);
    showPicture();
  }

  function reveal(shown) {
    document.body.classList.toggle("dsplab-revealed", shown);
    buttons.answer.ariaPressed = String(shown);
    fit();
  }

  function go(number) {
    number = Math.max(0, Math.min(titles.length - 1, number));
    if (number === model.get("wanted")) return;
    model.set("wanted", number);
    model.save_changes();
    history.replaceState(null, "", `#${number + 1}`);
    where.textContent = `${model.get("lesson")} · ${number + 1} of ${titles.length}`;
    document.title = title.textContent = titles[number];
    buttons.previous.disabled = number === 0;
    showPicture();
    reveal(false);
    showWaiting();
  }

  function showWaiting() {
    document.body.classList.toggle("dsplab-waiting", model.get("shown") !== model.get("wanted"));
  }

  const actions = {
    previous: () => go(model.get("wanted") - 1),
    // The cover is not up while a slide loads, so an impatient press cannot give its picture away.
    next: () => (cover.offsetWidth ? hold(false) : go(model.get("wanted") + 1)),
    answer() {
      hold(false);
      reveal(buttons.answer.ariaPressed !== "true");
    },
    blank: () => hold(!isHeld()),
    holdAll() {
      holdsAll = !holdsAll;
      rememberHoldAll(holdsAll);
      heldByHand.clear();
      if (isHeld()) reveal(false);
      showPicture();
    },
    reset() {
      model.send({ type: "reset" });
      stopSoundAndFilm();
      reveal(false);
    },
    full: () => (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen()),
    gallery: () => location.assign("?lesson=all"),
  };
  for (const [name, label] of Object.entries(BUTTONS)) {
    buttons[name] = add(el, "button", { textContent: label, title: `Key: ${label[0]}`, onclick: actions[name] });
  }
  buttons.blank.title = "Hold back this slide's picture, or show it. Key: B";
  buttons.holdAll.title = "Open every slide with its picture held back. Key: H";
  const cover = add(el, "aside", { className: "dsplab-cover" });
  add(cover, "p", { textContent: "What do you predict?" });
  add(cover, "button", { textContent: "Show the picture", onclick: () => hold(false) });
  add(cover, "span", { textContent: "or press Next, Page Down or B" });

  // A presenter's remote sends Page Up and Page Down, so those turn the page even from inside a slider.
  function onKey(event) {
    const { key, target } = event;
    if (key === "Escape") return target.blur?.();
    const action = KEYS[key?.length === 1 ? key.toLowerCase() : key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    if (key.length === 1 && target.matches(TAKES_TEXT)) return;
    if (key.startsWith("Arrow") && target.closest(".dsplab-explorer, .dsplab-handle")) return;
    // What is half typed takes effect first, or it would outlast a reset.
    if (target.matches(HOLDS_TYPING)) target.blur();
    event.preventDefault();
    event.stopPropagation();
    actions[action]();
  }

  let preparing;
  model.on("change:shown", () => {
    showWaiting();
    clearTimeout(preparing);
    preparing = setTimeout(() => model.send({ type: "prepare" }), 1000);
  });
  const fromAddress = () => go((parseInt(location.hash.slice(1)) || 1) - 1);
  const changes = new MutationObserver(() => requestAnimationFrame(fit));
  changes.observe(document.body, { childList: true, subtree: true });
  addEventListener("keydown", onKey, { capture: true, signal });
  document.addEventListener("load", fit, { capture: true, signal }); // of a picture in the question
  addEventListener("hashchange", fromAddress, { signal });
  addEventListener("resize", () => (document.querySelectorAll(".dsplab-screen").forEach((s) => delete s.under), fit()), {
    signal,
  });
  fromAddress();
  return () => (controller.abort(), changes.disconnect());
}

export default { render };
