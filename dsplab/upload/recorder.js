// Records the microphone as a WAV file of 16 bits, at the device's own rate.

const LONGEST_RECORDING_SECONDS = 300;
const RECORDER = `registerProcessor("dsplab-recorder", class extends AudioWorkletProcessor {
  process([[input]]) {
    if (input) this.port.postMessage(Int16Array.from(input, (x) => Math.round(32767 * Math.max(-1, Math.min(1, x)))));
    return true;
  }
});`;

function wavFile(blocks, count, rate) {
  const header = new DataView(new ArrayBuffer(44));
  const words = { 0: "RIFF", 8: "WAVEfmt ", 36: "data" };
  const shorts = { 20: 1, 22: 1, 32: 2, 34: 16 }; // PCM, channels, bytes and bits of a sample
  const longs = { 4: 36 + 2 * count, 16: 16, 24: rate, 28: 2 * rate, 40: 2 * count };
  for (const [at, word] of Object.entries(words)) [...word].forEach((c, k) => header.setUint8(+at + k, c.charCodeAt(0)));
  for (const [at, value] of Object.entries(shorts)) header.setUint16(+at, value, true);
  for (const [at, value] of Object.entries(longs)) header.setUint32(+at, value, true);
  return new File([header, ...blocks], "microphone.wav");
}

// Gives a function that ends the recording, and returns its file.
async function startRecording(onSeconds) {
  const stream = await openMicrophone();
  const context = new AudioContext();
  const blocks = [];
  let count = 0;
  function finish() {
    closeMicrophone(stream);
    context.close();
    return wavFile(blocks, count, context.sampleRate);
  }
  try {
    await addProcessor(context, RECORDER);
  } catch (error) {
    finish();
    throw error;
  }
  const node = new AudioWorkletNode(context, "dsplab-recorder", { ...MONO, numberOfOutputs: 0 });
  node.port.onmessage = ({ data }) => {
    if (!stream.active) return;
    blocks.push(data);
    count += data.length;
    if (blocks.length % 32 === 0) onSeconds(count / context.sampleRate);
  };
  context.createMediaStreamSource(stream).connect(node);
  return finish;
}
