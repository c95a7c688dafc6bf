// The marking page. The server works out every mark, and has made all HTML safe; any other text is set as text.

const TOKEN = new URLSearchParams(location.search).get("token");
const RETRY_MS = 1000;
const POLL_MS = 4000;
const COMMENT_AFTER_MS = 400;
const MOST_COMMENTS = 6;
const GONE = "dsplab mark is not answering. Start it again, and open the address that it prints.";

let view; // the server's overview of one question
let key; // of the answer that is chosen
let onScreen = {}; // the answer that the marker sees: its id, key and work
let draft; // a comment that is typed and not yet sent
let commentBase = ""; // the comment as this tab last had it
let refusal = "";
let stall = "";
let version = 0; // counts this tab's own steps, so that a reply from before the latest is dropped
const queue = [];

const $ = (id) => document.getElementById(id);
const shown = (number) => String(Math.round(number * 100) / 100);
const current = () => view?.answers.find((answer) => answer.key === key);
const isWaiting = (answer) => ["to mark", "changed"].includes(answer.state);
const isWritten = () => view.rubric.length > 0;
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// An error that is `final` would come again. Any other is worth another try.
async function ask(path, query, action) {
  const address = `${path}?${new URLSearchParams({ ...query, token: TOKEN })}`;
  const options = action ? { method: "POST", body: JSON.stringify(action), keepalive: true } : {};
  const reply = await fetch(address, options).catch(() => null);
  if (!reply || reply.status === 403) throw new Error(GONE);
  if (!reply.ok) throw Object.assign(new Error(await reply.text()), { final: reply.status !== 503 });
  return reply.json();
}

// Saving: one action at a time, in order.

function send(action) {
  refusal = "";
  version++;
  if (queue.push(action) === 1) drain();
  drawStatus();
}

async function drain() {
  let reply;
  while (queue.length) {
    try {
      reply = await ask("/action", {}, queue[0]);
    } catch (error) {
      if (!error.final) {
        stall = error.message;
        drawStatus();
        await pause(RETRY_MS);
        continue;
      }
      [refusal, reply] = [error.message, null];
    }
    stall = "";
    queue.shift();
  }
  version++;
  if (reply?.id === view.id) take(reply);
  else refresh();
}

function act(name, more = {}) {
  if (onScreen.id === view.id && onScreen.key === key) send({ name, ...onScreen, ...more });
}

function sendComment() {
  if (!draft) return;
  clearTimeout(draft.timer);
  const { about, text } = draft;
  draft = undefined;
  send({ name: "comment", ...about, text, was: commentBase });
  commentBase = text.trim();
  if (about.key === key) current().comment = commentBase;
}

function onComment() {
  clearTimeout(draft?.timer);
  const timer = setTimeout(sendComment, COMMENT_AFTER_MS);
  draft = { about: onScreen, text: $("comment").value, timer };
  drawStatus();
}

function toggle(item) {
  const answer = current();
  if (!item || onScreen.key !== key) return;
  const has = answer.items.includes(item.key);
  answer.items = has ? answer.items.filter((each) => each !== item.key) : [...answer.items, item.key];
  answer.state = answer.items.length ? "marked" : "to mark";
  act(has ? "untick" : "tick", { item: item.key });
  draw();
}

// Moving about.

function take(reply) {
  view = reply;
  if (!current()) key = (view.answers.find(isWaiting) ?? view.answers[0])?.key;
  draw();
  const answer = current();
  const isNew = onScreen.id !== view.id || onScreen.key !== key || onScreen.work !== answer?.work;
  if (answer && isNew) showPaper();
}

async function refresh(id = view?.id ?? "") {
  const asked = ++version;
  try {
    const reply = await ask("/overview", { id });
    if (!queue.length) stall = "";
    if (reply.id !== view?.id ? $("question").value === id || !view : asked === version && !queue.length) take(reply);
  } catch (error) {
    stall = error.message;
  }
  drawStatus();
}

async function showPaper() {
  const wanted = { id: view.id, key };
  history.replaceState(null, "", `#${new URLSearchParams(wanted)}`);
  document.body.classList.add("loading");
  $("comment").readOnly = true;
  try {
    const paper = await ask("/paper", wanted);
    if (wanted.id !== view.id || wanted.key !== key) return;
    for (const part of ["statement", "answer", "model"]) $(part).innerHTML = paper[part];
    $("model-fold").hidden = !paper.model;
    $("paper").scrollTop = 0;
    onScreen = { ...wanted, work: paper.work };
    document.body.classList.remove("loading");
    $("comment").readOnly = false;
  } catch (error) {
    stall = error.message;
    drawStatus();
  }
}

function go(answer) {
  if (!answer) return;
  sendComment();
  document.activeElement.blur();
  [key, refusal] = [answer.key, ""];
  draw();
  showPaper();
}

function step(by) {
  go(view.answers[view.answers.indexOf(current()) + by]);
}

function nextWaiting() {
  const place = view.answers.indexOf(current());
  const waiting = [...view.answers.slice(place + 1), ...view.answers.slice(0, place)].find(isWaiting);
  const question = view.questions.find((each) => each.waiting && each.id !== view.id);
  if (waiting) go(waiting);
  else if (!isWritten()) step(1);
  else if (question && !isWaiting(current())) chooseQuestion(question.id);
}

async function find() {
  const name = $("find").value;
  $("find").value = "";
  try {
    const found = await ask("/find", { id: view.id, name });
    go(view.answers.find((answer) => answer.key === found.key));
  } catch (error) {
    refusal = error.message;
    drawStatus();
  }
}

function chooseQuestion(id) {
  sendComment();
  $("question").value = id;
  $("question").blur();
  refresh(id);
}

// Drawing.

function drawStatus() {
  const isUnsaved = queue.length > 0 || Boolean(draft);
  const outputs = view?.isBehind ? "Saved" : "Saved, and in the gradebook";
  $("status").textContent = isUnsaved ? "Saving…" : outputs;
  const behind = view?.trouble && `Your marks are saved, but the gradebook could not be written: ${view.trouble}`;
  $("problem").textContent = (stall && isUnsaved ? `Not saved yet: ${stall}` : stall) || refusal || behind || "";
}

// A list is made anew only when it has changed, so that a click on it is never lost.
function fill(id, data, make) {
  const signature = JSON.stringify(data);
  if ($(id).signature === signature) return;
  $(id).signature = signature;
  $(id).replaceChildren(...data.map(make));
}

function itemRow([item, has, count], index) {
  const words = element("span", { className: "text", innerHTML: item.html });
  const worth = element("b", {}, (item.worth > 0 ? "+" : "") + shown(item.worth).replace("-", "−"));
  const main = element("button", { className: "item", onclick: () => toggle(item) });
  main.append(element("kbd", {}, index < 9 ? index + 1 : ""), words, worth);
  main.setAttribute("aria-pressed", has);
  const edit = element("button", { className: "edit", onclick: () => editItem(item, count) }, "Edit");
  return element("li", {}, main, edit);
}

function square([answerKey, state, isCurrent], index) {
  const title = `Answer ${index + 1}: ${state}`;
  const made = element("button", { title, ariaLabel: title, tabIndex: -1, ariaCurrent: isCurrent });
  made.dataset.state = state;
  made.onclick = () => go(view.answers.find((answer) => answer.key === answerKey));
  return made;
}

function commonComments() {
  const counts = new Map();
  for (const { comment, key: other } of view.answers) {
    if (comment && other !== key) counts.set(comment, (counts.get(comment) ?? 0) + 1);
  }
  return [...counts.keys()].sort((a, b) => counts.get(b) - counts.get(a)).slice(0, MOST_COMMENTS);
}

function reuse(text) {
  if ($("comment").readOnly) return;
  $("comment").value = `${$("comment").value.trim()}\n\n${text}`.trim();
  onComment();
}

function draw() {
  const answer = current();
  const label = ({ title, waiting, isWritten }) =>
    title + (waiting ? ` (${waiting} to mark)` : isWritten ? " (all marked)" : "");
  const chosen = $("question").value;
  fill("question", view.questions, (question) => element("option", { value: question.id }, label(question)));
  $("question").value = chosen || view.id;
  fill("strip", view.answers.map((each) => [each.key, each.state, each.key === key]), square);
  $("desk").hidden = !answer;
  $("place").textContent = answer ? `Answer ${view.answers.indexOf(answer) + 1} of ${view.answers.length}` : "No answers";
  $("done").hidden = !isWritten() || view.questions.some((question) => question.waiting);
  drawStatus();
  if (!answer) return;
  const count = (item) => view.answers.filter((each) => each.items.includes(item.key)).length;
  fill("rubric", view.rubric.map((item) => [item, answer.items.includes(item.key), count(item)]), itemRow);
  fill("comments", commonComments(), (text) => element("button", { title: text, onclick: () => reuse(text) }, text));
  const most = view.rubric.reduce((sum, item) => sum + (item.isOwn ? 0 : Math.max(item.worth, 0)), 0);
  const isOff = isWritten() && shown(most) !== shown(view.points);
  $("sum").textContent = isOff ? `The rubric adds up to ${shown(most)}, and a mark is out of ${shown(view.points)}.` : "";
  $("by-rubric").hidden = !isWritten();
  $("keep").hidden = answer.state !== "changed";
  $("clear").hidden = !["marked", "changed"].includes(answer.state);
  $("clear").lastChild.textContent = isWritten() ? " Unmark" : " The machine's mark";
  $("points").textContent = shown(view.points);
  $("state").textContent = answer.state === "marked" && !isWritten() ? "by hand" : answer.state;
  if (document.activeElement !== $("mark")) $("mark").value = answer.mark === null ? "" : shown(answer.mark);
  if (!draft && $("comment").value.trim() !== answer.comment) $("comment").value = answer.comment;
  if (!draft) commentBase = answer.comment;
}

function editItem(item = { key: "", text: "", worth: "", isOwn: false }, count = 0) {
  $("item-text").value = item.text;
  $("item-worth").value = item.worth;
  $("item-count").textContent = count ? `This changes the mark of everyone who has it: ${count} so far.` : "";
  $("item-remove").hidden = !item.isOwn;
  $("item-remove").onclick = () => {
    send({ name: "remove item", id: view.id, item: item.key });
    $("editor").close();
  };
  $("item-worth").min = -($("item-worth").max = view.points);
  $("item-form").onsubmit = () =>
    send({ name: "set item", id: view.id, item: item.key, text: $("item-text").value, value: $("item-worth").value });
  $("editor").showModal();
}

// Keys and buttons.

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
