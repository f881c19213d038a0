const COLUMNS = 8;
const CELL = 200;
const RADIUS = 62;
const GREY = '#aab3c2';

function centreOf({ place }) {
  return [((place % COLUMNS) + 0.5) * CELL, (Math.floor(place / COLUMNS) + 0.5) * CELL];
}

function cleared(canvas) {
  const pen = canvas.getContext('2d');
  pen.clearRect(0, 0, canvas.width, canvas.height);
  pen.lineWidth = 2;
  return pen;
}

function strokeThrough(pen, points, colour) {
  pen.strokeStyle = colour;
  pen.beginPath();
  for (const point of points) pen.lineTo(...point);
  pen.stroke();
}

function drawRing(pen, ring) {
  const { head } = ring;
  const hues = [head.hue];
  for (let node = head.next; node !== head; node = node.next) hues.push(node.hue);
  const [x, y] = centreOf(ring);
  const points = hues.map((_, i) => {
    const angle = (2 * Math.PI * i) / hues.length;
    return [x + RADIUS * Math.sin(angle), y - RADIUS * Math.cos(angle)];
  });
  strokeThrough(pen, [...points, points[0]], GREY);
  for (const [i, point] of points.entries()) {
    pen.fillStyle = hues[i] === null ? GREY : `hsl(${hues[i]} 65% 45%)`;
    pen.beginPath();
    pen.arc(...point, 11, 0, 2 * Math.PI);
    pen.fill();
  }
}

export function drawGraph(canvas, rings) {
  const pen = cleared(canvas);
  for (const ring of rings) {
    const { bridge } = ring;
    if (bridge) strokeThrough(pen, [centreOf(ring), centreOf(bridge)], '#dfe4ec');
  }
  for (const ring of rings) drawRing(pen, ring);
}

/** `history` has one result of `heap.stats()` for every second pixel. */
export function drawMemory(canvas, history) {
  const pen = cleared(canvas);
  const { height } = canvas;
  for (const [i, { collections }] of history.entries())
    if (i > 0 && collections > history[i - 1].collections)
      strokeThrough(
        pen,
        [0, height].map((y) => [2 * i, y]),
        '#e0a030',
      );
  const points = history.map(({ liveBytes, maxBytes }, i) => [2 * i, height * (1 - liveBytes / maxBytes)]);
  strokeThrough(pen, points, '#2458b3');
}
