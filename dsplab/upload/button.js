const PIECE = 1 << 20;
const RECORD = "Record from the microphone";

// Each piece is sent when the kernel asks for it, so no message is large and none piles up.
function render({ model, el }) {
  el.classList.add("dsplab-upload");
  const input = Object.assign(document.createElement("input"), { type: "file", hidden: true });
  const button = Object.assign(document.createElement("button"), { className: "jupyter-button" });
  const record = button.cloneNode();
  const status = document.createElement("span");
  button.textContent = "Upload a recording";
  record.textContent = RECORD;
  status.setAttribute("role", "status");
  el.append(input, button, record, status);

  let file, upload;
  async function send(offset) {
    try {
      const piece = await file.slice(offset, offset + PIECE).arrayBuffer();
      model.send({ name: file.name, size: file.size, offset, upload }, undefined, [piece]);
    } catch (error) {
      status.textContent = `${file.name} could not be read: ${error.message}`;
    }
  }
  button.onclick = () => input.click();
  input.onchange = () => {
    [file, upload] = [input.files[0], Math.random()];
    if (file) send(0);
    input.value = "";
  };

  let finish = null;
  function endRecording() {
    if (!finish) return;
    [file, upload, finish] = [finish(), Math.random(), null];
    record.textContent = RECORD;
    send(0);
  }
  record.onclick = async () => {
    if (finish) return endRecording();
    record.disabled = true;
    try {
      finish = await startRecording((seconds) => {
        status.textContent = `Recording: ${seconds.toFixed(1)} s`;
        if (seconds >= LONGEST_RECORDING_SECONDS) endRecording();
      });
      record.textContent = "Stop and keep it";
    } catch (error) {
      status.textContent = error.message;
    }
    record.disabled = false;
  };

  model.on("msg:custom", (message) => message.upload === upload && send(message.offset));
  const show = () => (status.textContent = model.get("status"));
  model.on("change:status", show);
  show();
  const controller = new AbortController();
  const dropRecording = () => (finish?.(), (finish = null), (record.textContent = RECORD));
  dimWhenStopped(model, el, controller.signal, { box: ".dsplab-chooser", onStop: dropRecording });
  whenHidden(el, controller.signal, endRecording); // no microphone stays open behind a button that is out of reach
  return () => (dropRecording(), controller.abort());
}

export default { render };
