// A spectrogram that scrolls to the left, from one analyzer.

const [COLUMNS, ROWS, SECONDS_SHOWN] = [300, 160, 5];
const [FLOOR_DB, TOP_DB] = [-100, -20];
// From dark to light, so that it reads without color too.
const SHADES = [[0, 0, 10], [80, 20, 120], [185, 55, 120], [250, 140, 95], [252, 250, 190]];

function shade(level) {
  const place = Math.max(0, Math.min(0.999, (level - FLOOR_DB) / (TOP_DB - FLOOR_DB))) * (SHADES.length - 1);
  const [low, high] = SHADES.slice(Math.floor(place));
  return low.map((value, k) => value + (place % 1) * (high[k] - value));
}

class Spectrogram {
  constructor(parent, title) {
    const figure = element(parent, "div", "dsplab-live-figure");
    const canvas = Object.assign(element(figure, "canvas"), { width: COLUMNS, height: ROWS, role: "img" });
    canvas.ariaLabel = `${title}: a spectrogram of the last ${SECONDS_SHOWN} seconds`;
    element(figure, "span", "dsplab-live-title").textContent = `${title}, last ${SECONDS_SHOWN} s`;
    this.ticks = element(figure, "div");
    this.paper = canvas.getContext("2d");
    this.column = new ImageData(1, ROWS);
  }

  reset(upTo) {
    [this.upTo, this.drawnAt] = [upTo, performance.now()];
    this.paper.fillStyle = `rgb(${SHADES[0]})`;
    this.paper.fillRect(0, 0, COLUMNS, ROWS);
    const decade = 10 ** Math.floor(Math.log10(upTo / 5));
    const step = [1, 2, 5, 10].map((k) => k * decade).find((each) => upTo / each <= 5);
    this.ticks.replaceChildren();
    for (let f = step; f < 0.95 * upTo; f += step) {
      const tick = element(this.ticks, "span", "dsplab-live-tick");
      tick.textContent = f < 1000 ? `${f} Hz` : `${f / 1000} kHz`;
      tick.style.top = `${100 * (1 - f / upTo)}%`;
    }
  }

  draw(analyzer) {
    const period = (1000 * SECONDS_SHOWN) / COLUMNS;
    const moved = Math.floor((performance.now() - this.drawnAt) / period);
    if (moved < 1) return;
    this.drawnAt += moved * period;
    const levels = new Float32Array(analyzer.frequencyBinCount);
    analyzer.getFloatFrequencyData(levels);
    const binsInARow = (this.upTo * analyzer.fftSize) / analyzer.context.sampleRate / ROWS;
    for (let row = 0; row < ROWS; row++) {
      const [first, last] = [row, row + 1].map((edge) => Math.round(edge * binsInARow));
      const level = Math.max(...levels.subarray(first, Math.max(last, first + 1)));
      this.column.data.set([...shade(level), 255], 4 * (ROWS - 1 - row));
    }
    this.paper.drawImage(this.paper.canvas, -moved, 0);
    for (let x = Math.max(0, COLUMNS - moved); x < COLUMNS; x++) this.paper.putImageData(this.column, x, 0);
  }
}
