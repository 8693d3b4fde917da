// Loads the 3D views of a page, and lets the reader turn them.

import { layoutParts, modelParts } from "./parts.js";
import { Viewer, turned } from "./viewer.js";

const KEY_TURN = Math.PI / 18;
const SPIN_PER_MILLISECOND = 0.0004;
const KEYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const START = turned([[1, 0, 0], [0, 1, 0], [0, 0, 1]], 0.42, 0.3);
const CALM = matchMedia("(prefers-reduced-motion: reduce)").matches;

/** Views that share one orientation, and so turn together. They spin while `spin.checked`. */
class Turntable {
  constructor(spin) {
    Object.assign(this, { spin, viewers: [], orientation: START, frame: null, lastTime: null });
  }

  repaint() {
    this.frame ??= requestAnimationFrame((time) => this.paint(time));
  }

  paint(time) {
    const visible = this.viewers.filter((viewer) => viewer.visible);
    const spinning = this.spin.checked && visible.length > 0;
    if (spinning && this.lastTime !== null) {
      this.orientation = turned(this.orientation, SPIN_PER_MILLISECOND * Math.min(time - this.lastTime, 100), 0);
    }
    (spinning && this.lastTime !== null ? visible : this.viewers).forEach((viewer) => viewer.paint(this.orientation));
    Object.assign(this, { lastTime: spinning ? time : null, frame: null });
    if (spinning) this.repaint();
  }

  add(viewer) {
    const { canvas, mirrored } = viewer;
    const turn = (right, down) => {
      this.spin.checked = false;
      this.orientation = turned(this.orientation, mirrored ? -right : right, down);
      this.repaint();
    };
    let grip = null;
    canvas.addEventListener("pointerdown", (event) => {
      grip = event;
      canvas.setPointerCapture(event.pointerId);
      turn(0, 0);
    });
    canvas.addEventListener("pointermove", (event) => {
      if (grip?.pointerId !== event.pointerId) return;
      const perPixel = Math.PI / canvas.clientWidth;
      turn((event.clientX - grip.clientX) * perPixel, (event.clientY - grip.clientY) * perPixel);
      grip = event;
    });
    canvas.addEventListener("lostpointercapture", () => (grip = null));
    canvas.addEventListener("keydown", (event) => {
      if (event.altKey || event.ctrlKey || event.metaKey) return;
      if (event.key === "Home") this.orientation = START;
      else if (!(event.key in KEYS)) return;
      event.preventDefault();
      turn(...(KEYS[event.key] ?? [0, 0]).map((steps) => steps * KEY_TURN));
    });
    this.viewers.push(viewer);
    viewer.paint(this.orientation);
    new ResizeObserver(() => this.repaint()).observe(canvas);
    new IntersectionObserver((entries) => {
      viewer.visible = entries.at(-1).isIntersecting;
      this.repaint();
    }).observe(canvas);
  }
}

const controls = document.querySelector(".stage .controls");
const layouts = controls && new Turntable(controls.elements.spin);
const requests = new Map();

async function fetchJson(address) {
  const response = await fetch(address).catch(() => null);
  const body = await response?.json().catch(() => null);
  return response?.ok && body ? body : { error: body?.error ?? "the server did not answer" };
}

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** Show a molecule's elements, and its record if the page came without it. */
function describe(specimen, { atoms, elements, html }) {
  const swatches = Object.entries(elements).map(([symbol, colour]) =>
    make("li", {}, make("span", { className: "swatch", style: `background: ${colour}` }), symbol));
  const count = make("li", {}, `${atoms.toLocaleString("en")} atoms, round the cavity`);
  specimen.querySelector("figcaption").replaceChildren(make("ul", { className: "legend" }, ...swatches, count));
  const record = specimen.querySelector(".record");
  if (!record.childElementCount) record.innerHTML = html;
}

async function mount(holder) {
  const address = holder.dataset.scene ?? holder.dataset.model;
  if (!requests.has(address)) requests.set(address, fetchJson(address));
  const data = await requests.get(address);
  if (data.error) {
    holder.replaceChildren(make("p", { className: "quiet" }, `Not shown: ${data.error.replace(/\.$/, "")}.`));
    holder.dataset.failed = "";
    return;
  }
  const [canvas, mirrored] = [holder.querySelector("canvas"), "mirrored" in holder.dataset];
  if (holder.dataset.scene) layouts.add(new Viewer(canvas, layoutParts(data, controls.elements, mirrored), mirrored));
  else new Turntable({ checked: "spin" in holder.dataset && !CALM }).add(new Viewer(canvas, modelParts(data), false));
  if (data.elements) describe(holder.closest(".specimen"), data);
  holder.dataset.ready = "";
}

/** Keep the switches in the address, so that a copied link shows the same picture. */
function remember() {
  const address = new URL(location);
  const chosen = new FormData(controls);
  for (const name of ["colour", "cut", "face", "ports"]) {
    const value = chosen.get(name);
    if (value === null || value === "motif") address.searchParams.delete(name);
    else address.searchParams.set(name, value);
  }
  history.replaceState(null, "", address);
}

if (controls) {
  controls.elements.spin.checked = !CALM;
  controls.addEventListener("change", () => {
    remember();
    layouts.lastTime = null;
    layouts.repaint();
  });
  controls.addEventListener("submit", (event) => event.preventDefault());
}
document.querySelectorAll(".viewer").forEach(mount);
