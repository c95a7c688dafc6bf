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
