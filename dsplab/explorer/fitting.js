// Fits an explorer's controls, picture and readout into the height that its notebook shows at once.

const SPARE_PX = 16;
const SMALLEST_SCALE = 0.5; // below which the picture's text could not be read, and scrolling is better
const GOOD_SCALE = 0.9;
const COLUMNS_FROM_PX = 700;

function heightInView(root) {
  return (root.closest(".jp-WindowedPanel-outer")?.clientHeight || innerHeight) - SPARE_PX;
}

// The room around the picture only grows, so a readout that changes length does not make the picture jump.
function fitToView(el, stage, [width, height], signal) {
  let root, setting, around;

  function scaleThatFits() {
    around = Math.max(around, root.offsetHeight - stage.offsetHeight);
    return (heightInView(root) - around) / height;
  }

  function fit() {
    if (!root.offsetHeight) return;
    const now = `${root.offsetWidth} ${heightInView(root)}`;
    if (now !== setting) {
      [setting, around] = [now, 0];
      root.classList.remove("dsplab-compact");
    }
    if (scaleThatFits() < GOOD_SCALE && root.offsetWidth >= COLUMNS_FROM_PX && !root.matches(".dsplab-compact")) {
      root.classList.add("dsplab-compact");
      around = 0;
    }
    const scale = Math.min(1, Math.max(SMALLEST_SCALE, scaleThatFits()));
    stage.style.setProperty("--dsplab-picture-width", `${Math.floor(scale * width)}px`);
  }

  // Lecture mode takes the picture out of its explorer, and fits it by itself.
  const sizes = new ResizeObserver(() => {
    if (!root && (root = el.closest(".dsplab-explorer"))) {
      [root, root.closest(".jp-WindowedPanel-outer") ?? document.body].forEach((each) => sizes.observe(each));
    }
    if (root) requestAnimationFrame(fit);
  });
  sizes.observe(el);
  signal.addEventListener("abort", () => sizes.disconnect());
}
