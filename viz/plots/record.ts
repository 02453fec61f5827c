// A Doppler record with the model's rays over it. A drag chooses the hours to fit, and a click goes to that instant.
import { computed, signal } from "@preact/signals-core";
import { quantile, range } from "d3-array";
import type { ComparedRecord, Echo } from "../../src/index.js";
import {
  DOUBTED,
  type Domain,
  POWER,
  clamp,
  domainOf,
  isDoubted,
  isSameCarrier,
  linearScale,
  linksOf,
  recordedLevels,
  thinEvenly,
  LEAST_HZ,
  readingsDomain,
} from "../../src/inner.js";
import type { DopplerRecord } from "../jobs/observe.js";
import { recordChooser } from "../observe/record-controls.js";
import type { Records } from "../observe/records.js";
import type { Store } from "../state/store.js";
import { isDisturbed } from "../state/view.js";
import { cautionList } from "../ui/cautions.js";
import { button, fill, h, watch } from "../ui/dom.js";
import { colorBar, modeKeys, swatch } from "../ui/legend.js";
import type { Studio } from "../work/studio.js";
import { type Pen, type Point, line, livePlot, onGesture, rasterOf, write } from "./canvas.js";
import { type Frame, drawFramed, upright } from "./frame.js";
import { drawDoppler } from "./in-time.js";
import { COLORS } from "./palette.js";
import { furtherWarnings, gathered, instantAxis } from "./series.js";

const STEPS = { quiet: 36, disturbed: 90 };
const MOST_DOTS = 6000;
/** Of the chosen hours, shown before and after them. */
const MARGIN_SHARE = 0.08;
const MINUTE_MS = 60_000;

interface Dot {
  offsetS: number;
  dopplerHz: number;
  isWeak: boolean;
}

function dotsOf({ samples, timesMs }: DopplerRecord, sceneMs: number, [fromS, toS]: Domain): Dot[] {
  const dots = samples.map((row, i) => ({
    offsetS: (timesMs[i] - sceneMs) / 1000,
    dopplerHz: row.dopplerHz,
    isWeak: isDoubted(row),
  }));
  return thinEvenly(
    dots.filter(({ offsetS }) => offsetS >= fromS && offsetS <= toS),
    MOST_DOTS,
  );
}

function shiftDomain(dots: Dot[], echoes: Echo[], hasSpectra: boolean): Domain {
  const strong = [
    dots.some(({ isWeak }) => !isWeak) ? dots.filter(({ isWeak }) => !isWeak) : dots,
    echoes.filter(({ focusingDb }) => focusingDb > -20),
  ];
  const ends = strong.flatMap((points, i) =>
    (i === 0 ? [0.005, 0.995] : [0.1, 0.9]).flatMap(
      (share) => quantile<Dot | Echo>(points, share, (one) => one.dopplerHz) ?? [],
    ),
  );
  return readingsDomain(ends, LEAST_HZ[hasSpectra ? "spectra" : "dots"]);
}

/** Pales all that lies outside the hours. */
function drawHours(pen: Pen, { x, left, right, top, bottom }: Frame, [fromS, toS]: number[]): void {
  pen.fillStyle = "#eef1f5c0";
  pen.fillRect(left, top, x(fromS) - left, bottom - top);
  pen.fillRect(x(toS), top, right - x(toS), bottom - top);
}

export function recordCard(
  store: Store,
  { series, revision }: Studio,
  records: Records,
  title: HTMLElement,
): HTMLElement[] {
  const label = "Doppler shift against time. Drag across it to choose the hours.";
  const canvas = h("canvas", { id: "record", role: "img", "aria-label": label });
  const { current, hoursMs, spanMs } = records;
  const [offset, fitted] = [store.select("offsetS"), store.noted("fitted")];
  const sceneMs = computed(() => Date.parse(store.scene.value.time));
  const inSeconds = (ms: number): number => (ms - sceneMs.value) / 1000;
  const chosenS = computed(() => hoursMs.value.map((ms, side) => inSeconds(ms ?? spanMs.value[side])));
  const domainS = computed(() => domainOf(chosenS.value, hoursMs.value[0] === undefined ? 0 : MARGIN_SHARE));
  const link = computed(() => current.value && records.links.value.get(current.value));
  const dots = computed(() => (current.value ? dotsOf(current.value, sceneMs.value, domainS.value) : []));
  const stepS = computed(
    () => (chosenS.value[1] - chosenS.value[0]) / STEPS[isDisturbed(store.scene.value) ? "disturbed" : "quiet"],
  );
  const model = gathered<Echo>(store, {
    subject: () => [current.value?.frequencyMHz, link.value, chosenS.value, revision.value],
    instantsOf: () =>
      link.peek() === undefined ? [] : range(chosenS.peek()[0], chosenS.peek()[1] + 1e-3, stepS.peek()),
    batch: 4,
    compute({ state: { scene, view }, offsetsS }, signal) {
      const state = { scene, view: { ...view, link: link.peek()!, frequencyMHz: current.peek()!.frequencyMHz } };
      return series.call("doppler", { state, offsetsS }, { signal });
    },
  });
  /** The fit's own curve, at instants after the time of its scene. */
  const curve = computed((): (ComparedRecord & { shiftS: number }) | undefined => {
    const result = fitted.value?.result;
    const name = link.value === undefined ? undefined : linksOf(store.scene.peek()).at(link.value)?.name;
    const ofLink = result?.records?.find(
      (one) => one.link === name && isSameCarrier(one.frequencyMHz, current.value!.frequencyMHz),
    );
    return result && ofLink && { ...ofLink, shiftS: inSeconds(Date.parse(result.scene.time)) };
  });
  const shiftsHz = computed(() =>
    shiftDomain(dots.value, model.value.isDone ? model.value.rows : [], Boolean(current.value?.spectrograms.length)),
  );
  /** While it is being dragged out. */
  const draftS = signal<number[] | undefined>(undefined);

  let [frame, spectra]: [Frame?, { of: unknown[]; image: OffscreenCanvas }?] = [];
  function drawSpectra(pen: Pen, { left, right, top, bottom }: Frame, record: DopplerRecord): void {
    const box = { width: Math.ceil(right - left), height: Math.ceil(bottom - top) };
    const of = [record, box.width, box.height, ...domainS.peek(), ...shiftsHz.peek()];
    if (!spectra?.of.every((part, i) => part === of[i])) {
      const timesMs = domainS.peek().map((s) => sceneMs.peek() + 1000 * s) as Domain;
      const levelsDb = recordedLevels(box, record.spectrograms, timesMs, shiftsHz.peek().toReversed() as Domain);
      spectra = { of, image: rasterOf(levelsDb, box.width, POWER) };
    }
    pen.drawImage(spectra.image, left, top, right - left, bottom - top);
  }
  livePlot(
    canvas,
    () =>
      [
        current.value,
        dots.value,
        model.value,
        curve.value,
        draftS.value ?? chosenS.value,
        offset.value,
        shiftsHz.value,
      ] as const,
    (pen, [record, readings, { rows, isDone }, fit, hoursS, offsetS, domain], size) => {
      const across = instantAxis(store.scene.peek(), domainS.peek(), size[0] / 65);
      frame = drawFramed(pen, size, { x: across, y: { label: "Doppler shift (Hz)", domain } }, (framed) => {
        const { x, y } = framed;
        if (record?.spectrograms.length) drawSpectra(pen, framed, record);
        const sidePx = record?.spectrograms.length || readings.length > 2000 ? 1.2 : 2.2;
        for (const dot of readings) {
          pen.fillStyle = dot.isWeak ? DOUBTED.color : COLORS.observed;
          pen.fillRect(x(dot.offsetS) - sidePx / 2, y(dot.dopplerHz) - sidePx / 2, sidePx, sidePx);
        }
        pen.globalAlpha = 0.75;
        drawDoppler(pen, framed, rows, stepS.peek());
        pen.globalAlpha = 1;
        if (fit)
          line(
            pen,
            fit.offsetsS.map((s, i): Point => [x(s + fit.shiftS), y(fit.modelledHz[i])]),
            COLORS.overSource,
            2,
          );
        drawHours(pen, framed, hoursS);
        upright(pen, framed, offsetS, `${COLORS.ink}90`);
        const notice =
          link.peek() === undefined
            ? "No rays: set its stations."
            : !isDone
              ? "tracing…"
              : rows.length === 0 && "No modelled ray arrives.";
        write(pen, record?.title ?? "", [framed.left + 6, framed.top + 10], {
          align: "left",
          color: COLORS.ink,
          isBold: true,
          hasRim: true,
        });
        if (notice) write(pen, notice, [framed.right - 6, framed.bottom - 10], { align: "right", hasRim: true });
      });
    },
  );
  watch(() => void (canvas.dataset.done = String(model.value.isDone)));

  let pressedS = 0;
  const instantAt = ([x]: Point): number =>
    frame ? clamp(linearScale([frame.left, frame.right], ...domainS.peek())(x), ...domainS.peek()) : 0;
  onGesture(canvas, {
    press: (point) => (pressedS = instantAt(point)),
    drag: (point) => (draftS.value = [pressedS, instantAt(point)].sort((a, b) => a - b)),
    release() {
      const [fromMs, toMs] = (draftS.peek() ?? []).map(
        (s) => MINUTE_MS * Math.round((sceneMs.peek() + 1000 * s) / MINUTE_MS),
      );
      draftS.value = undefined;
      if (fromMs < toMs) store.note({ hoursMs: [fromMs, toMs] });
      else if (link.peek() !== undefined) store.look({ offsetS: Math.round(pressedS), playing: false });
    },
  });

  const all = button("All hours", () => store.note({ hoursMs: [undefined, undefined] }));
  watch(() => void (all.disabled = hoursMs.value[0] === undefined));
  const legend = fill(h("div", { class: "legend" }), () => [
    swatch("square", "observed"),
    ...(link.value === undefined ? [] : modeKeys(store, "mark")),
    curve.value && swatch("stroke", "fitted, with its own drift", COLORS.overSource),
    Boolean(current.value?.spectrograms.length) && colorBar(POWER),
  ]);
  const cautions = cautionList(() => furtherWarnings(store, model.value));
  return [h("header", {}, title, recordChooser(records), all), h("div", { class: "plot" }, canvas, cautions), legend];
}
