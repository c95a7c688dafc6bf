// What the marking page's scripts share. The server joins them into one module, with this one first.
// It works out every mark, and has made all HTML safe; any other text is set as text.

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
