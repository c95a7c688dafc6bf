// The kernel makes the listing and the tables, with the student's text escaped. This only shows them and sends clicks.
const ACTIONS = { step: "Step", run: "Run", back: "Step back", reset: "Reset" };

function add(parent, tag, className = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { className }));
}

// Scrolls the box alone; scrollIntoView would move the notebook too.
function reveal(box, row) {
  if (!row) return;
  const top = row.getBoundingClientRect().top - box.getBoundingClientRect().top;
  if (top < 24 || top > box.clientHeight - 44) box.scrollTop += top - box.clientHeight / 3;
}

function render({ model, el }) {
  const root = add(el, "div", "dsplab-debugger dsplab-debugger-live");
  const bar = add(root, "div", "dsplab-bar");
  for (const [action, label] of Object.entries(ACTIONS)) {
    const button = add(bar, "button", "jupyter-button");
    button.textContent = label;
    button.onclick = () => model.send({ action });
  }
  const status = add(bar, "span");
  status.setAttribute("role", "status");
  const listing = add(root, "div", "dsplab-listing");
  const state = add(root, "div", "dsplab-state");

  listing.onclick = ({ target }) => target.dataset.line && model.send({ line: Number(target.dataset.line) });
  // JupyterLab would take Enter for "edit this cell".
  root.dataset.lmSuppressShortcuts = "true";
  root.onkeydown = (event) => event.target.matches("button") && event.stopPropagation();

  const showListing = () => {
    const focused = listing.contains(document.activeElement) && document.activeElement.dataset.line;
    listing.innerHTML = model.get("listing");
    if (focused) listing.querySelector(`[data-line="${focused}"]`).focus({ preventScroll: true });
  };
  const showState = () => {
    const scrolled = state.querySelector(".dsplab-memory")?.scrollTop ?? 0;
    state.innerHTML = model.get("state");
    const memory = state.querySelector(".dsplab-memory");
    memory.scrollTop = scrolled;
    reveal(memory, memory.querySelector(".dsplab-changed"));
  };
  const showStatus = () => {
    status.textContent = model.get("status");
    requestAnimationFrame(() => reveal(listing, listing.querySelector("[aria-current]")));
  };
  for (const [name, show] of Object.entries({ listing: showListing, state: showState, status: showStatus })) {
    model.on(`change:${name}`, show);
    show();
  }
  const controller = new AbortController();
  dimWhenStopped(model, el, controller.signal);
  return () => controller.abort();
}

export default { render };
