// The two things in the scene that can be dragged: the aimed ray's launch, and the receiver.
import { type Camera, Plane, Raycaster, Sphere, Vector2, Vector3 } from "three";
import { DEG_PER_RAD, RAD_PER_DEG, type Vector, clamp } from "../../src/inner.js";
import { chartPlace, chartPoint } from "../jobs/chart.js";
import { movedStation, roundedPlace } from "../state/stations.js";
import type { Store } from "../state/store.js";
import { linkOf, transmitterOf } from "../state/view.js";
import { h } from "../ui/dom.js";
import type { DrawnState } from "../work/drawn.js";
import type { Space } from "./space.js";

/** The launch handle stands this share of the chart's half length from the transmitter, and under the layer. */
const ARM_SHARE = 0.4;
const LONGEST_ARM_KM = 150;
/** The receiver stays this far ahead of the transmitter, so that the chart does not turn round. */
const NEAREST_KM = 10;
/** A key moves the receiver by this share of the chart's half length. */
const KEY_SHARE = 0.04;

const SECTION = new Plane(new Vector3(0, 1, 0), 0);
const KEY_STEPS: Record<string, number> = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 };

export class Handles {
  private readonly aim = this.handle("aim", "Launch of the aimed ray. Drag it, or use the arrow keys.");
  private readonly receiver = this.handle("receiver", "Receiver. Drag it, or use the arrow keys.");
  readonly layer = h("div", { class: "handles" }, this.aim, this.receiver);
  private space?: Space;
  private startKm = 0;

  constructor(
    private readonly store: Store,
    private readonly camera: Camera,
  ) {
    this.listen(
      this.aim,
      (caster) => this.aimAt(caster),
      (steps) => this.turn(steps),
    );
    this.listen(
      this.receiver,
      (caster) => this.receiveAt(caster),
      (steps) => this.stepReceiver(steps),
    );
    this.receiver.addEventListener("pointerdown", () => (store.heldChart.value = this.space?.chart));
    this.receiver.addEventListener("lostpointercapture", () => (store.heldChart.value = undefined));
  }

  place(space: Space, { state }: DrawnState, project: (point: Vector3) => Vector2 | undefined): void {
    const { chart } = (this.space = space);
    const { camera } = this.store.view.peek();
    const put = (handle: HTMLElement, point?: Vector): void => {
      const seen = point && camera !== "receiver" ? project(space.at(point)) : undefined;
      handle.hidden = !seen;
      if (seen) Object.assign(handle.style, { left: `${seen.x}px`, top: `${seen.y}px` });
    };
    [this.startKm] = chartPoint(chart, transmitterOf(state));
    const link = linkOf(state);
    put(this.receiver, link && chartPoint(chart, link.receiver));
    const { aimDeg } = state.view;
    if (aimDeg === undefined || camera === "top") return put(this.aim);
    const [level, up] = [Math.cos(aimDeg * RAD_PER_DEG), Math.sin(aimDeg * RAD_PER_DEG)];
    const armKm = Math.min(ARM_SHARE * chart.halfLengthKm + 50, LONGEST_ARM_KM / up);
    const [x, z] = [armKm * level, chart.radiusKm + armKm * up];
    put(this.aim, [this.startKm + chart.radiusKm * Math.atan2(x, z), 0, Math.hypot(x, z) - chart.radiusKm]);
    this.aim.textContent = `${aimDeg}°`;
  }

  private handle(kind: string, label: string): HTMLButtonElement {
    return h("button", { type: "button", class: `handle ${kind}`, "aria-label": label, title: label, hidden: true });
  }

  private listen(handle: HTMLElement, drag: (caster: Raycaster) => void, step: (steps: number) => void): void {
    handle.addEventListener("pointerdown", ({ pointerId }) => handle.setPointerCapture(pointerId));
    handle.addEventListener("pointermove", ({ pointerId, clientX, clientY }) => {
      if (!handle.hasPointerCapture(pointerId)) return;
      const { x, y, width, height } = this.layer.getBoundingClientRect();
      const caster = new Raycaster();
      caster.setFromCamera(new Vector2((2 * (clientX - x)) / width - 1, 1 - (2 * (clientY - y)) / height), this.camera);
      drag(caster);
    });
    handle.addEventListener("keydown", (event) => {
      if (!Object.hasOwn(KEY_STEPS, event.key)) return;
      event.preventDefault();
      step(KEY_STEPS[event.key]);
    });
  }

  private aimAt({ ray }: Raycaster): void {
    const hit = ray.intersectPlane(SECTION, new Vector3());
    if (!hit || !this.space) return;
    const [alongKm, , heightKm] = this.space.pointOf(hit);
    const { radiusKm } = this.space.chart;
    const [arcRad, outKm] = [(alongKm - this.startKm) / radiusKm, radiusKm + heightKm];
    const deg = Math.atan2(outKm * Math.cos(arcRad) - radiusKm, Math.max(0, outKm * Math.sin(arcRad))) * DEG_PER_RAD;
    this.store.look({ aimDeg: clamp(Math.round(2 * deg) / 2, 1, 90) });
  }

  private turn(steps: number): void {
    this.store.look({ aimDeg: clamp((this.store.view.peek().aimDeg ?? 45) + steps, 1, 90) });
  }

  /** From above it goes anywhere. From the side the ground is too foreshortened, so it keeps to the link's line. */
  private receiveAt({ ray }: Raycaster): void {
    if (!this.space) return;
    const { radiusKm } = this.space.chart;
    const isFree = this.store.view.peek().camera === "top";
    const hit = isFree
      ? ray.intersectSphere(new Sphere(new Vector3(0, 0, -radiusKm), radiusKm), new Vector3())
      : ray.intersectPlane(SECTION, new Vector3());
    if (!hit) return;
    const [alongKm, asideKm] = this.space.pointOf(hit);
    this.moveReceiver(isFree ? alongKm : Math.max(alongKm, this.startKm + NEAREST_KM), asideKm);
  }

  private stepReceiver(steps: number): void {
    const link = linkOf(this.store.state.peek());
    if (!link || !this.space) return;
    const { chart } = this.space;
    const alongKm = chartPoint(chart, link.receiver)[0] + steps * KEY_SHARE * chart.halfLengthKm;
    this.moveReceiver(Math.max(alongKm, this.startKm + NEAREST_KM), 0);
  }

  private moveReceiver(alongKm: number, asideKm: number): void {
    const place = roundedPlace(chartPlace(this.space!.chart, alongKm, asideKm), 3);
    this.store.edit(movedStation(this.store.state.peek(), "receiver", place));
  }
}
