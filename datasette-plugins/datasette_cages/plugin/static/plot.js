// Makes the marks of a plot one stop for the Tab key, with the arrow keys between them.

const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const SIDEWAYS_COST = 3;

function centre(mark) {
  const { cx, cy } = mark.querySelector("circle");
  return [cx.baseVal.value, cy.baseVal.value];
}

function neighbour(mark, marks, [right, down]) {
  const [x, y] = centre(mark);
  let best = { mark, cost: Infinity };
  for (const other of marks) {
    const [otherX, otherY] = centre(other);
    const ahead = (otherX - x) * right + (otherY - y) * down;
    const aside = Math.abs((otherX - x) * down + (otherY - y) * right);
    const cost = ahead + SIDEWAYS_COST * aside;
    if (ahead > 0 && cost < best.cost) best = { mark: other, cost };
  }
  return best.mark;
}

for (const plot of document.querySelectorAll(".plot")) {
  const marks = [...plot.querySelectorAll("a")];
  const describe = (event) => {
    const title = plot.contains(event.target) && event.target.closest("a")?.querySelector("title");
    if (title) plot.nextElementSibling.textContent = title.textContent;
  };
  marks.forEach((mark) => (mark.tabIndex = mark === marks.at(-1) ? 0 : -1));
  plot.addEventListener("keydown", (event) => {
    if (!(event.key in DIRECTIONS) || event.altKey || !marks.includes(event.target)) return;
    event.preventDefault();
    const next = neighbour(event.target, marks, DIRECTIONS[event.key]);
    marks.forEach((mark) => (mark.tabIndex = mark === next ? 0 : -1));
    next.focus();
  });
  // On the parent, because a focus listener would make the SVG itself a stop.
  plot.closest(".panel").addEventListener("focusin", describe);
  plot.addEventListener("pointerover", describe);
}
