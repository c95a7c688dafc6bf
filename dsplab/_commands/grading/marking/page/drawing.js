// Drawing the page from the server's overview.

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
