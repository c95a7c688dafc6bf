// Opening the microphone, and saying plainly why that failed.

const MICROPHONE_FAULTS = {
  NotAllowedError: "The browser was not allowed to use the microphone. Allow it beside the address bar, and press again.",
  NotFoundError: "No microphone was found. Plug one in, and press again.",
  NotReadableError: "The microphone could not be opened. Another program may be using it.",
};

async function openMicrophone() {
  if (!navigator.mediaDevices) {
    throw new Error("The browser offers the microphone only on localhost, or at an https address.");
  }
  // The browser's own processing would take a steady whistle for noise, and remove it.
  const audio = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
  try {
    return await navigator.mediaDevices.getUserMedia({ audio });
  } catch (error) {
    throw new Error(MICROPHONE_FAULTS[error.name] ?? "The microphone could not be opened in this browser.");
  }
}

function closeMicrophone(stream) {
  stream?.getTracks().forEach((track) => track.stop());
}

async function addProcessor(context, source) {
  if (!context.audioWorklet) throw new Error("The browser processes sound only on localhost, or at an https address.");
  const address = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  try {
    await context.audioWorklet.addModule(address);
  } finally {
    URL.revokeObjectURL(address);
  }
}

const MONO = { channelCount: 1, channelCountMode: "explicit" };
