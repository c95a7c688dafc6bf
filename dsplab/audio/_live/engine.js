// One run of live sound: a source, the filter, and two analyzers. `source` is a stream or the samples to loop.

const WINDOW_SECONDS = 0.05;

function connectedSource(context, source, fs) {
  if (source instanceof MediaStream) return context.createMediaStreamSource(source);
  // A buffer has a least rate. One that is slower plays as a faster one, slowed down.
  const rate = Math.max(fs, 8000);
  const buffer = new AudioBuffer({ length: source.length, sampleRate: rate });
  buffer.copyToChannel(source, 0);
  const node = new AudioBufferSourceNode(context, { buffer, loop: true, playbackRate: fs / rate });
  node.start();
  return node;
}

// At the filter's own rate if it can be. Firefox takes the microphone only at the device's.
function openContext(source, fs) {
  let context;
  try {
    context = new AudioContext({ sampleRate: fs });
    return [context, connectedSource(context, source, fs)];
  } catch {
    context?.close();
    context = new AudioContext();
    return [context, connectedSource(context, source, fs)];
  }
}

async function startEngine(source, fs, processor, onLevels) {
  const [context, input] = openContext(source, fs);
  try {
    await addProcessor(context, processor);
  } catch (error) {
    context.close();
    throw error;
  }
  const outputs = { numberOfOutputs: 3, outputChannelCount: [1, 1, 1] };
  const node = new AudioWorkletNode(context, "dsplab-live", { ...MONO, ...outputs, processorOptions: { fs } });
  const fftSize = 2 ** Math.round(Math.log2(WINDOW_SECONDS * context.sampleRate));
  const analyzers = [0, 1].map((output) => {
    const analyzer = new AnalyserNode(context, { fftSize, smoothingTimeConstant: 0 });
    return node.connect(analyzer, output);
  });
  input.connect(node).connect(context.destination, 2);
  node.port.onmessage = ({ data }) => onLevels(data);
  context.resume();
  return {
    analyzers,
    tell: (message) => node.port.postMessage(message),
    stop() {
      node.port.onmessage = null;
      node.port.postMessage({ speaker: false });
      setTimeout(() => context.close(), 100); // after the fade
    },
  };
}
