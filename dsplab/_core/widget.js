// What every widget of ours needs to know of its page. scripts.py puts this before the widget's own script.

const KERNEL_ENDED = ["starting", "restarting", "autorestarting", "terminating", "dead"];
const HIDDEN_POLL_MS = 200;
const REVIVE = "Click here, choose Run ▸ Run All Above Selected Cell, and then press Shift+Enter.";
const STOPPED_ADVICE = {
  notebook: {
    gone: `This has stopped, because its kernel was restarted or shut down. ${REVIVE}`,
    unreachable:
      "This has stopped, because Jupyter does not answer. It goes on if the connection returns. " +
      "If Jupyter was closed, start it again, and choose Run ▸ Run All Cells in the page that it opens.",
  },
  lecture: {
    gone: "This has stopped, because its kernel has ended. Reload the page.",
    unreachable:
      "This has stopped, because the lecture's server does not answer. " +
      "Start it again as you did before, and use the page that it opens.",
  },
};

// Calls onChange("gone") once the kernel that made the widget has ended, which is for good; onChange("unreachable")
// while its server does not answer; and onChange("") when that is over. A page that hides its kernel calls nothing.
function watchKernel(model, el, signal, onChange) {
  const manager = model.widget_manager;
  const kernel = manager?.kernel ?? manager?.context?.sessionContext?.session?.kernel;
  let state = "";

  function become(next) {
    if (next === state || state === "gone" || signal.aborted) return;
    onChange((state = next));
  }

  function check() {
    const isOrphan = el.classList.contains("jupyter-widgets-disconnected");
    if (isOrphan || kernel?.isDisposed || KERNEL_ENDED.includes(kernel?.status)) become("gone");
    else if (kernel) become(kernel.connectionStatus === "connected" ? "" : "unreachable");
  }

  // A restart that was asked for in another tab shows only in this message.
  const onMessage = (_, message) => message.header.msg_type === "shutdown_reply" && become("gone");
  const slots = { statusChanged: check, connectionStatusChanged: check, disposed: check, iopubMessage: onMessage };
  for (const [name, slot] of Object.entries(slots)) {
    kernel?.[name]?.connect(slot);
    signal.addEventListener("abort", () => kernel?.[name]?.disconnect(slot));
  }
  model.on("comm_live_update", () => setTimeout(check)); // all that the classic notebook tells
  setTimeout(check); // by then the view is in its page
}

// Calls onHidden each time that the widget goes out of reach: its notebook or browser tab is left, or it is removed.
function whenHidden(el, signal, onHidden) {
  let wasShown = false;
  function check() {
    const isDrawn = el.checkVisibility?.() ?? el.getClientRects().length > 0;
    const isShown = isDrawn && !document.hidden && !el.closest('[aria-hidden="true"]');
    if (wasShown && !isShown) onHidden();
    wasShown = isShown;
  }
  const timer = setInterval(check, HIDDEN_POLL_MS);
  el.addEventListener("click", check, { capture: true, signal });
  document.addEventListener("visibilitychange", check, { signal });
  signal.addEventListener("abort", () => (clearInterval(timer), onHidden()));
}

// While the kernel is gone or unreachable, dims and locks all that is in the widget's box, under a notice of what to do.
// The box is the nearest ancestor that matches the selector `box`, or else `el`. `onStop` should end any sound.
function dimWhenStopped(model, el, signal, { box, onStop } = {}) {
  const notice = Object.assign(document.createElement("div"), { className: "dsplab-stopped-notice" });
  notice.setAttribute("role", "alert");
  signal.addEventListener("abort", () => notice.remove());
  watchKernel(model, el, signal, (state) => {
    if (state) onStop?.();
    const root = (box && el.closest(box)) || el;
    notice.remove();
    root.classList.toggle("dsplab-stopped", Boolean(state));
    for (const part of root.children) part.inert = Boolean(state);
    if (!state) return;
    notice.textContent = STOPPED_ADVICE[document.querySelector(".dsplab-deck") ? "lecture" : "notebook"][state];
    root.append(notice);
  });
}
