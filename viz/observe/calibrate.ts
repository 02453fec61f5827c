// A dialog in which a picture's axes are given by clicking two ticks on each.
import { signal } from "@preact/signals-core";
import { checkCalibration } from "../../src/observations/calibration.js";
import type { Picture } from "../../src/observations/picture/decode.js";
import type { Calibration, RangeQuantity } from "../../src/observations/types.js";
import { button, h, watch } from "../ui/dom.js";
import { menu, numberBox } from "../ui/fields.js";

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

/** `use` is given the calibration; while it throws, the dialog stays and shows why. */
export function calibrate(name: string, picture: Picture, use: (calibration: Calibration) => Promise<void>): void {
  const active = signal(0);
  const quantity = signal<RangeQuantity>("groupPathKm");
  const canvas = canvasOf(picture);
  const unset = (): ReturnType<typeof signal<number>> => signal<number>();
  const ticks = STEPS.map((what, i) => {
    const [pixel, value, isAcross] = [unset(), unset(), i < 2];
    const box = (label: string, held: typeof pixel): HTMLInputElement => {
      const made = numberBox(`Tick ${i + 1} ${label}`, { get: () => held.value, set: (to) => (held.value = to) });
      return Object.assign(made, { placeholder: label });
    };
    const valueBox = box("value", value);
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
    const given = ticks.map(({ pixel, value }) => ({ pixel: pixel.value, value: value.value }));
    const open = given.findIndex(({ pixel, value }) => pixel === undefined || value === undefined);
    if (open >= 0) throw new Error(`Tick ${open + 1} needs a place on the picture and a value.`);
    await use(checkCalibration({ frequencyMHz: given.slice(0, 2), [quantity.value]: given.slice(2) }));
    dialog.close();
  }
  const read = (): void => void submit().catch((error: Error) => (fault.textContent = error.message));
  const side = h(
    "div",
    { class: "body" },
    h("h2", {}, `Calibrate ${name}`),
    h("p", { class: "hint" }, "Click a numbered tick on the picture, then type its value. Frequencies are in MHz."),
    ...ticks.slice(0, 2).map(({ row }) => row),
    menu("Upright axis", QUANTITIES, { get: () => quantity.value, set: (to) => (quantity.value = to) }),
    ...ticks.slice(2).map(({ row }) => row),
    fault,
    h(
      "div",
      { class: "actions" },
      button("Find echoes", read, { class: "primary" }),
      button("Cancel", () => dialog.close()),
    ),
  );
  const sheet = h("div", { class: "sheet" }, canvas, ...ticks.map(({ rule }) => rule));
  const dialog = h(
    "dialog",
    { class: "calibrate", "aria-label": "Calibrate a picture", onclose: () => dialog.remove() },
    sheet,
    side,
  );
  document.body.append(dialog);
  dialog.showModal();
}
