const PIECE = 1 << 20;

// Each piece is sent when the kernel asks for it, so no message is large and none piles up.
function render({ model, el }) {
  el.classList.add("dsplab-upload");
  const input = Object.assign(document.createElement("input"), { type: "file", hidden: true });
  const button = Object.assign(document.createElement("button"), { className: "jupyter-button" });
  const status = document.createElement("span");
  button.textContent = "Upload a recording";
  button.style.cssText = "height:28px;margin-right:8px";
  status.style.color = "var(--jp-content-font-color1)";
  status.setAttribute("role", "status");
  el.append(input, button, status);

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
  model.on("msg:custom", (message) => message.upload === upload && send(message.offset));
  const show = () => (status.textContent = model.get("status"));
  model.on("change:status", show);
  show();
}

export default { render };
