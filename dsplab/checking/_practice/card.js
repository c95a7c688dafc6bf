// The form of a practice card. All text is set as text, and the kernel does all the reading and judging.

const READ_AFTER_MS = 250;
const SILENT_AFTER_MS = 4000;
const SILENT = "No reply yet. A cell may be running: wait for it, or press ■ in the toolbar.";
let cards = 0;

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function box(field, id) {
  const input = element("input", { type: "text", id, name: field.name, placeholder: field.example });
  Object.assign(input, { autocomplete: "off", spellcheck: false, autocapitalize: "off" });
  input.setAttribute("aria-describedby", `${id}-note`);
  const note = element("span", { id: `${id}-note`, className: "dsplab-card-note" }, field.note);
  return element("div", { className: "dsplab-card-row" }, element("label", { htmlFor: id }, field.label), input, note);
}

// Buttons and not radio inputs, whose arrow keys do not work inside a notebook.
function choice(field) {
  const buttons = field.options.map((value) => element("button", { type: "button", value }, value));
  const group = element("div", { className: "dsplab-card-options" }, ...buttons);
  const choose = (chosen) => buttons.forEach((each) => each.setAttribute("aria-pressed", each === chosen));
  choose(null);
  for (const button of buttons) {
    button.onclick = () => {
      choose(button);
      group.dispatchEvent(new Event("input", { bubbles: true }));
    };
  }
  group.setAttribute("role", "group");
  group.setAttribute("aria-label", field.label);
  return element("div", { className: "dsplab-card-row" }, element("span", {}, field.label), group);
}

// A written answer, and a button for each item of its rubric, which show once the student has asked to compare.
function written(field, id) {
  const placeholder = "A few sentences, with formulas between $ signs. Or write on paper.";
  const text = element("textarea", { id, rows: 5, placeholder });
  const items = Array.from({ length: field.items }, (_, index) => {
    const item = element("button", { type: "button", value: index + 1 }, `Item ${index + 1}`);
    item.setAttribute("aria-pressed", false);
    item.onclick = () => item.setAttribute("aria-pressed", item.getAttribute("aria-pressed") !== "true");
    return item;
  });
  const group = element("div", { className: "dsplab-card-options" }, ...items);
  group.setAttribute("role", "group");
  group.setAttribute("aria-label", "The items of the rubric that my answer has");
  const marking = element("div", { className: "dsplab-card-row", hidden: true }, element("span", {}, "Mine has"), group);
  text.addEventListener("keydown", breakLine);
  return element("div", {}, element("label", { htmlFor: id }, field.label), text, marking);
}

function breakLine(event) {
  if (event.key !== "Enter" || event.isComposing) return;
  event.preventDefault(); // JupyterLab would cancel the browser's own line break
  event.target.setRangeText("\n", event.target.selectionStart, event.target.selectionEnd, "end");
}

// Typesets the panels around the form, each time that one changes.
function typesetPanels(model, el, signal) {
  const typesetter = model.widget_manager?.rendermime?.latexTypesetter;
  if (!typesetter) return;
  const changes = new MutationObserver((records) => records.forEach(({ target }) => typesetter.typeset(target)));
  const arrival = new ResizeObserver(() => {
    for (const panel of el.closest(".dsplab-card")?.querySelectorAll(".widget-htmlmath-content") ?? []) {
      changes.observe(panel, { childList: true });
      typesetter.typeset(panel);
    }
  });
  arrival.observe(el);
  signal.addEventListener("abort", () => [changes, arrival].forEach((each) => each.disconnect()));
}

function render({ model, el }) {
  const prefix = `dsplab-card-${Date.now()}-${cards++}`;
  const rows = element("div");
  const status = element("div", { className: "dsplab-card-status" });
  const spoken = element("div", { className: "dsplab-card-spoken" });
  for (const each of [status, spoken]) each.setAttribute("role", "status");
  const working = element("textarea", { rows: 4, spellcheck: false, placeholder: "2/3 + 1/4\n= 8/12 + 3/12\n= 11/12" });
  working.setAttribute("aria-label", "Your working, one step to a line");
  let reading, waiting;

  function answers() {
    const typed = model.get("problem").fields.map((field, index) => {
      const input = rows.children[index].querySelector(field.options ? '[aria-pressed="true"]' : "input, textarea");
      return [field.name, input?.value ?? ""];
    });
    return Object.fromEntries(typed);
  }

  function send(action) {
    clearTimeout(reading);
    waiting ??= setTimeout(() => (status.textContent = SILENT), SILENT_AFTER_MS);
    try {
      const items = [...rows.querySelectorAll('[aria-pressed="true"]')].map((item) => Number(item.value));
      model.send({ action, turn: model.get("problem").turn, answers: answers(), working: working.value, items });
    } catch {
      status.textContent = SILENT;
    }
  }

  const button = (text, action) => element("button", { type: "button", onclick: () => send(action) }, text);
  const check = button("Check", "check");
  const mark = button("Mark mine", "mark");
  const compare = button("Compare with a model answer", "compare");
  compare.addEventListener("click", () => (rows.querySelector(".dsplab-card-row").hidden = mark.hidden = false));
  const same = button("Same problem, new numbers", "same");
  for (const main of [check, compare, mark]) main.className = "dsplab-card-main";
  const others = [button("Hint", "hint"), button("Show solution", "solution"), button("Another", "another"), same];
  const steps = element(
    "details",
    {},
    element("summary", {}, "Find the slip in my working"),
    working,
    button("Check my working", "working"),
  );
  const form = element("div", { className: "dsplab-card-form" }, rows);
  form.append(element("div", { className: "dsplab-card-buttons" }, check, compare, mark, ...others));
  form.append(steps, status, spoken);
  form.dataset.lmSuppressShortcuts = "true"; // or JupyterLab takes Enter, the arrows and letters for itself

  rows.addEventListener("input", (event) => {
    if (event.target.matches("textarea")) return;
    clearTimeout(reading);
    reading = setTimeout(() => send("read"), READ_AFTER_MS);
  });
  rows.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && !event.isComposing && event.target.matches("input")) send("check");
  });

  working.addEventListener("keydown", breakLine);

  function showProblem() {
    const { fields, canRepeat } = model.get("problem");
    const hadFocus = form.contains(document.activeElement);
    const isWritten = fields.some((field) => field.items);
    const row = (field, index) => (isWritten ? written : field.options ? choice : box)(field, `${prefix}-${index}`);
    rows.replaceChildren(...fields.map(row));
    check.hidden = isWritten || !fields.length;
    compare.hidden = !isWritten;
    mark.hidden = true;
    steps.hidden = isWritten || fields.every((field) => field.options);
    same.hidden = !canRepeat;
    working.value = "";
    if (hadFocus) (rows.querySelector("input, textarea, button") ?? others[2]).focus();
  }

  model.on("change:problem", showProblem);
  model.on("msg:custom", ({ said }) => {
    clearTimeout(waiting);
    waiting = undefined;
    status.textContent = "";
    spoken.textContent = said;
  });
  showProblem();
  el.append(form);
  const controller = new AbortController();
  const stopWaiting = () => {
    [reading, waiting].forEach(clearTimeout);
    waiting = undefined;
    status.textContent = "";
  };
  if (model.get("must_typeset")) typesetPanels(model, el, controller.signal);
  dimWhenStopped(model, el, controller.signal, { box: ".dsplab-card", onStop: stopWaiting });
  return () => (stopWaiting(), controller.abort());
}

export default { render };
