// Words over the scene. They are ordinary text, so they stay sharp and can be read aloud.
import type { Vector2, Vector3 } from "three";
import { h } from "../ui/dom.js";

export interface Label {
  /** Its class in styles/stage.css, which places it about its point. */
  kind: "station" | "ray" | "height" | "distance" | "compass" | "field" | "peak";
  text: string;
  note?: string;
  at: Vector3;
  /** Other places for it, should that one be taken. */
  elsewhere?: Vector3[];
  color?: string;
  isPicked?: boolean;
}

const overlaps = (a: DOMRect, b: DOMRect): boolean =>
  a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

/** A label that would cover an earlier one, or leave the layer, is left out. `project` gives nothing behind the camera. */
export function placeLabels(
  layer: HTMLElement,
  labels: readonly Label[],
  project: (point: Vector3) => Vector2 | undefined,
): void {
  const seen = labels.flatMap((label) => {
    const point = project(label.at);
    return point ? [{ ...label, point }] : [];
  });
  const [first, second] = seen.filter(({ kind }) => kind === "station");
  const pins = seen.map((label) => {
    const { kind, text, note, color, isPicked, point } = label;
    const words = h("span", { class: "words" }, h("span", {}, text), note && h("small", {}, note));
    const pin = h(
      "div",
      { class: `pin ${kind}${isPicked ? " picked" : ""}`, "data-name": text },
      kind === "station" && h("i"),
      words,
    );
    // The two ends' names turn away from each other when they are close.
    const other = label === first ? second : label === second ? first : undefined;
    if (other && other.point.distanceTo(point) < 150) pin.classList.add(point.x < other.point.x ? "before" : "after");
    Object.assign(pin.style, { left: `${point.x}px`, top: `${point.y}px`, color: color ?? "" });
    return { pin, words };
  });
  layer.replaceChildren(...pins.map(({ pin }) => pin));
  const bounds = layer.getBoundingClientRect();
  const boxes = pins.map(({ words }) => words.getBoundingClientRect());
  const taken: DOMRect[] = [];
  const isFree = (box: DOMRect): boolean =>
    box.left >= bounds.left &&
    box.right <= bounds.right &&
    box.bottom <= bounds.bottom &&
    !taken.some((other) => overlaps(box, other));
  boxes.forEach(({ x, y, width, height }, i) => {
    const { point, elsewhere = [] } = seen[i];
    const boxAt = (place: Vector2): DOMRect => new DOMRect(x + place.x - point.x, y + place.y - point.y, width, height);
    const place = [point, ...elsewhere.flatMap((other) => project(other) ?? [])].find((one) => isFree(boxAt(one)));
    pins[i].words.hidden = !place;
    if (!place) return;
    taken.push(boxAt(place));
    Object.assign(pins[i].pin.style, { left: `${place.x}px`, top: `${place.y}px` });
  });
}
