// Keys and buttons, and the page's start.

function settle(name) {
  if (!current() || onScreen.key !== key) return;
  current().state = name === "clear" ? "to mark" : "marked";
  act(name);
}

const commands = {
  a: () => isWritten() && settle("all"),
  0: () => isWritten() && settle("none"),
  u: () => settle("clear"),
  k: () => current().state === "changed" && settle("keep"),
  c: () => $("comment").focus(),
  m: () => $("mark").select(),
  enter: nextWaiting,
  arrowright: () => step(1),
  arrowleft: () => step(-1),
};

addEventListener("keydown", (event) => {
  if (!current() || $("editor").open || event.isComposing) return;
  const pressed = event.key.toLowerCase();
  const isHeld = event.ctrlKey || event.metaKey;
  if (event.target.matches("input, textarea, select")) {
    const isDone = pressed === "enter" && (isHeld || event.target === $("mark"));
    if (pressed === "escape" || isDone) event.target.blur();
    if (isDone && isHeld) nextWaiting();
    return;
  }
  const isForAButton = pressed === "enter" && event.target.matches("button, summary");
  if (isHeld || event.altKey || isForAButton || (event.repeat && !pressed.startsWith("arrow"))) return;
  const digit = /^Digit(\d)$/.exec(event.code)?.[1] ?? pressed; // some layouts need Shift for a digit
  if (/^[1-9]$/.test(digit)) toggle(view.rubric[digit - 1]);
  else if (Object.hasOwn(commands, digit)) commands[digit]();
  else return;
  event.preventDefault();
});

// After a click, Enter should go on, and not press the same button again.
addEventListener("click", (event) => event.detail && event.target.closest("button, summary")?.blur());
for (const button of document.querySelectorAll("[data-command]")) button.onclick = commands[button.dataset.command];
$("question").onchange = () => chooseQuestion($("question").value);
$("find").onchange = find;
$("mark").onchange = () => act("type", { value: $("mark").value });
$("comment").oninput = onComment;
$("comment").onblur = sendComment;
$("add").onclick = () => editItem();
$("item-cancel").onclick = () => $("editor").close();
$("editor").onclose = () => document.activeElement.blur();

addEventListener("beforeunload", (event) => {
  sendComment();
  if (queue.length > 1 || (queue.length && stall)) event.preventDefault(); // one request outlives the page
});
addEventListener("focus", () => view && refresh());
setInterval(() => view && !document.hidden && !queue.length && refresh(), POLL_MS);

const start = new URLSearchParams(location.hash.slice(1));
key = start.get("key");
refresh(start.get("id") ?? "");
