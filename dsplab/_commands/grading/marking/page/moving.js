// Moving between answers and questions, and fetching them.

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
