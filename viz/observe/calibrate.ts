// A dialog in which a picture's axes are given by clicking two ticks on each.
import { signal } from "@preact/signals-core";
import type { Calibration } from "../../src/index.js";
import { type Picture, type RangeQuantity, checkCalibration } from "../../src/inner.js";
import { plainMessage } from "../state/words.js";
import { type Child, button, h, showDialog, watch } from "../ui/dom.js";
import { firstFault, menu, numberBox } from "../ui/fields.js";

const STEPS = ["a low frequency", "a high frequency", "a short path or delay", "a long path or delay"];
const QUANTITIES: Record<RangeQuantity, string> = {
  groupPathKm: "Group path (km)",
  delayMs: "Delay (ms)",
  virtualHeightKm: "Virtual height (km)",
};

function canvasOf({ width, height, rgb }: Picture): HTMLCanvasElement {
  const canvas = h("canvas", { width, height, role: "img", "aria-label": "The picture to calibrate" });
  const image = new ImageData(width, height);
  for (let i = 0; i < image.data.length; i++) image.data[i] = i % 4 === 3 ? 255 : rgb[i - (i >> 2)];
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}

type Use = (calibration: Calibration) => Promise<void>;

/** It opens with the ticks of `first`. `use` is given the calibration; while it throws, the dialog stays and shows why. */
export function calibrate(name: string, picture: Picture, first: Calibration | undefined, use: Use): void {
  showDialog("calibrate", "Calibrate a picture", (close) =>
    contents(name, picture, first, (calibration) => use(calibration).then(close), close),
  );
}

function contents(
  name: string,
  picture: Picture,
  first: Calibration | undefined,
  use: Use,
  close: () => void,
): Child[] {
  const active = signal(0);
  const quantity = signal((Object.keys(QUANTITIES) as RangeQuantity[]).find((key) => first?.[key]) ?? "groupPathKm");
  const known = [...(first?.frequencyMHz ?? []), ...(first?.[quantity.peek()] ?? [])];
  const canvas = canvasOf(picture);
  const ticks = STEPS.map((what, i) => {
    const [pixel, value, isAcross] = [
      signal<number | undefined>(known.at(i)?.pixel),
      signal<number | undefined>(known.at(i)?.value),
      i < 2,
    ];
    const box = (label: string, held: typeof pixel, unit?: () => string): HTMLInputElement => {
      const set = (to?: number): void => void (held.value = to);
      const made = numberBox(`Tick ${i + 1} ${label}`, { get: () => held.value, set, clear: set }, unit);
      return Object.assign(made, { placeholder: label });
    };
    const valueBox = box("value", value, () => (isAcross ? "MHz" : quantity.peek() === "delayMs" ? "ms" : "km"));
    const choose = button(`${i + 1}. Tick at ${what}`, () => (active.value = i));
    const rule = h("i", { class: isAcross ? "rule upright" : "rule level" });
    watch(() => {
      choose.ariaPressed = String(active.value === i);
      rule.hidden = pixel.value === undefined;
      const share = ((pixel.value ?? 0) + 0.5) / (isAcross ? picture.width : picture.height);
      rule.style[isAcross ? "left" : "top"] = `${100 * share}%`;
    });
    return { pixel, value, valueBox, rule, row: h("div", { class: "row" }, choose, box("pixel", pixel), valueBox) };
  });
  canvas.addEventListener("click", ({ clientX, clientY }) => {
    const [box, i] = [canvas.getBoundingClientRect(), active.value];
    const pixel =
      i < 2 ? ((clientX - box.x) / box.width) * picture.width : ((clientY - box.y) / box.height) * picture.height;
    ticks[i].pixel.value = Number((pixel - 0.5).toFixed(1));
    ticks[i].valueBox.focus();
    active.value = (i + 1) % STEPS.length;
  });

  const fault = h("p", { class: "fault", role: "alert" });
  async function submit(): Promise<void> {
    const wrong = firstFault(side);
    if (wrong) return wrong.focus();
    const given = ticks.map(({ pixel, value }) => ({ pixel: pixel.value, value: value.value }));
    const open = given.findIndex(({ pixel, value }) => pixel === undefined || value === undefined);
    if (open >= 0) throw new Error(`Tick ${open + 1} needs a place on the picture and a value.`);
    // What a calibration file held besides its ticks is kept.
    const { groupPathKm: _path, delayMs: _delay, virtualHeightKm: _height, ...rest } = first ?? {};
    await use(checkCalibration({ ...rest, frequencyMHz: given.slice(0, 2), [quantity.value]: given.slice(2) }));
  }
  const read = (): void => void submit().catch((error: Error) => (fault.textContent = plainMessage(error)));
  const side = h(
    "div",
    { class: "body" },
    h("h2", {}, `Calibrate ${name}`),
    h("p", { class: "hint" }, "Click a numbered tick on the picture, then type its value. Frequencies are in MHz."),
    ...ticks.slice(0, 2).map(({ row }) => row),
    menu("Upright axis", QUANTITIES, { get: () => quantity.value, set: (to) => (quantity.value = to) }),
    ...ticks.slice(2).map(({ row }) => row),
    fault,
    h("div", { class: "actions" }, button("Find echoes", read, { class: "primary" }), button("Cancel", close)),
  );
  return [h("div", { class: "sheet" }, canvas, ...ticks.map(({ rule }) => rule)), side];
}
