// Runs on the browser's audio thread, in 64-bit floats. Its outputs are the input, the filtered sound and the speaker.

const FADE_SECONDS = 0.03;
const WARM_UP_SECONDS = 0.25;
const WARM_UP_PRODUCTS = 400_000; // about a millisecond's work
const LEVEL_SECONDS = 0.5;
const CEILING = 0.5; // of full scale, at the speaker
const RELEASE_SECONDS = 0.3;
const SINC_REACH = 24;
const SINC_STEPS = 256;

const ringFor = (longest) => new Float64Array(2 ** Math.ceil(Math.log2(longest + 2)));

// Direct form I.
class Stage {
  constructor({ b, bLags, a, aLags }) {
    Object.assign(this, { b: Float64Array.from(b), bLags: Int32Array.from(bLags) });
    Object.assign(this, { a: Float64Array.from(a), aLags: Int32Array.from(aLags) });
    this.x = ringFor(Math.max(bLags.at(-1) ?? 0, aLags.at(-1) ?? 0));
    this.y = new Float64Array(this.x.length);
    this.at = 0;
  }

  remember(sample) {
    this.at = (this.at + 1) & (this.x.length - 1);
    this.x[this.at] = sample;
  }

  step(sample) {
    this.remember(sample);
    const { b, bLags, a, aLags, x, y, at } = this;
    const mask = x.length - 1;
    let sum = 0;
    for (let k = 0; k < b.length; k++) sum += b[k] * x[(at - bLags[k]) & mask];
    for (let k = 0; k < a.length; k++) sum -= a[k] * y[(at - aLags[k]) & mask];
    return (y[at] = Math.abs(sum) > 1e-200 ? sum : 0); // denormal numbers are slow, and NaN would never leave
  }
}

// With no stages it is silent.
class Cascade {
  // It first runs over the recent past, so that it has settled when it is heard.
  constructor(stages, past, newest, rate) {
    this.stages = stages.map((stage) => new Stage(stage));
    const products = stages.reduce((sum, { b, a }) => sum + b.length + a.length + 4, 1);
    const run = Math.floor(Math.min(WARM_UP_SECONDS * rate, WARM_UP_PRODUCTS / products));
    const held = Math.min(past.length - 1, run + (stages[0]?.bLags.at(-1) ?? 0));
    for (let age = held; age > 0; age--) {
      const sample = past[(newest - age + 1) & (past.length - 1)];
      if (age > run) this.stages[0].remember(sample);
      else this.step(sample);
    }
  }

  step(sample) {
    for (let k = 0; k < this.stages.length; k++) sample = this.stages[k].step(sample);
    return this.stages.length ? sample : 0;
  }
}

// For a browser that cannot run at the filter's rate. It interpolates with a windowed sinc.
class Resampler {
  constructor(from, to) {
    this.stride = from / to;
    this.cutoff = 0.94 * Math.min(1, to / from);
    this.reach = SINC_REACH / this.cutoff;
    this.ring = ringFor(2 * this.reach + 2);
    this.newest = 0;
    this.lead = 0; // how far the next output lies behind the newest input, less the reach
    this.sinc = Float64Array.from({ length: (SINC_REACH + 2) * SINC_STEPS }, (_, k) => {
      const u = (Math.PI * k) / SINC_STEPS;
      const blackman = 0.42 + 0.5 * Math.cos(u / SINC_REACH) + 0.08 * Math.cos((2 * u) / SINC_REACH);
      return k === 0 ? 1 : k < SINC_REACH * SINC_STEPS ? (blackman * Math.sin(u)) / u : 0;
    });
  }

  push(sample, emit) {
    const { ring, sinc, cutoff, reach } = this;
    const mask = ring.length - 1;
    ring[(this.newest = (this.newest + 1) & mask)] = sample;
    for (this.lead += 1; this.lead > 0; this.lead -= this.stride) {
      let sum = 0;
      for (let age = 0; age <= 2 * reach + 1; age++) {
        const place = Math.abs(age - reach - this.lead) * cutoff * SINC_STEPS;
        const k = Math.floor(place);
        sum += ring[(this.newest - age) & mask] * (sinc[k] + (place - k) * (sinc[k + 1] - sinc[k]));
      }
      emit(cutoff * sum);
    }
  }
}

class LiveFilter extends AudioWorkletProcessor {
  constructor({ processorOptions: { fs } }) {
    super();
    this.fs = fs;
    this.past = ringFor(fs);
    this.newest = 0;
    this.filter = new Cascade([], this.past, 0, fs);
    this.fading = this.waiting = null;
    this.fade = this.speaker = this.volume = this.peak = 0;
    this.level = { count: 0, before: 0, after: 0, weight: 0 };
    this.ready = new Array(4).fill(0); // a few spare samples, since the resamplers give theirs unevenly
    if (fs !== sampleRate) {
      const [down, up] = [new Resampler(sampleRate, fs), new Resampler(fs, sampleRate)];
      this.ready = new Array(Math.ceil(sampleRate / fs) + 4).fill(0);
      const keep = (sample) => this.ready.push(sample);
      const filter = (sample) => up.push(this.filtered(sample), keep);
      this.take = (sample) => down.push(sample, filter);
    }
    this.port.onmessage = ({ data }) => Object.assign(this, data);
  }

  take(sample) {
    this.ready.push(this.filtered(sample));
  }

  filtered(x) {
    if (this.waiting && !this.fading) {
      [this.fading, this.filter] = [this.filter, new Cascade(this.waiting, this.past, this.newest, this.fs)];
      [this.waiting, this.fade] = [null, 0];
    }
    this.past[(this.newest = (this.newest + 1) & (this.past.length - 1))] = x;
    let y = this.filter.step(x);
    if (this.fading) {
      this.fade += 1 / (FADE_SECONDS * this.fs);
      const old = 0.5 + 0.5 * Math.cos(Math.PI * Math.min(1, this.fade));
      y += old * (this.fading.step(x) - y);
      if (this.fade >= 1) this.fading = null;
    }
    this.measure(x, y);
    return y;
  }

  // Under a Hann window, so that a tone's level does not depend on where its cycles are cut.
  measure(x, y) {
    const { level } = this;
    const share = ++level.count / (LEVEL_SECONDS * this.fs);
    const weight = Math.sin(Math.PI * share) ** 2;
    level.before += weight * x * x;
    level.after += weight * y * y;
    level.weight += weight;
    if (share < 1) return;
    this.port.postMessage({ before: level.before / level.weight, after: level.after / level.weight });
    level.count = level.before = level.after = level.weight = 0;
  }

  limited(y) {
    y = Math.max(-1e6, Math.min(1e6, y));
    this.peak = Math.max(Math.abs(y), this.peak * (1 - 1 / (RELEASE_SECONDS * sampleRate)));
    const step = 1 / (FADE_SECONDS * sampleRate);
    this.volume = Math.max(0, Math.min(1, this.volume + (this.speaker ? step : -step)));
    return this.volume * y * Math.min(1, CEILING / this.peak);
  }

  process([[input]], [[before], [after], [speaker]]) {
    for (let n = 0; n < before.length; n++) this.take((before[n] = input?.[n] ?? 0));
    for (let n = 0; n < after.length; n++) speaker[n] = this.limited((after[n] = this.ready[n] ?? 0));
    this.ready.splice(0, after.length);
    return true;
  }
}

registerProcessor("dsplab-live", LiveFilter);
