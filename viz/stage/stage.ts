// The three-dimensional scene. It is drawn only when something has changed.
import { type ReadonlySignal, effect } from "@preact/signals-core";
import { PerspectiveCamera, Scene, Vector2, Vector3, WebGLRenderer } from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { RAD_PER_DEG, clamp } from "../../src/inner.js";
import { type Chart, chartPoint } from "../jobs/chart.js";
import type { Glow } from "../jobs/illumination.js";
import type { Coloring } from "../plots/coloring.js";
import type { Store } from "../state/store.js";
import { linkOf, transmitterOf } from "../state/view.js";
import { h, sizeOf, zoomOfPage } from "../ui/dom.js";
import type { DrawnState } from "../work/drawn.js";
import type { JobPool } from "../work/job-pool.js";
import { Latest } from "../work/latest.js";
import { FIELD_OF_VIEW_DEG, shotOf } from "./cameras.js";
import { Ground, LitGround } from "./ground.js";
import { guidesOf } from "./guides.js";
import { Handles } from "./handles.js";
import { type Label, placeLabels } from "./labels.js";
import { Curtain, Mirror } from "./plasma.js";
import { drawPulse } from "./pulse.js";
import { Rays } from "./rays.js";
import { ORDER, Space } from "./space.js";
import { Strokes } from "./strokes.js";

const KEY_TURN_RAD = 6 * RAD_PER_DEG;
/** A press that moves farther than this is a drag. */
const CLICK_PX = 5;

export class Stage {
  private readonly renderer: WebGLRenderer;
  private readonly camera = new PerspectiveCamera();
  private readonly controls: OrbitControls;
  private readonly labelLayer = h("div", { class: "labels" });
  private readonly pulseLayer = h("canvas", { class: "pulse", hidden: true });
  private readonly handles: Handles;
  private readonly ground = new Ground();
  private readonly lit = new LitGround();
  private readonly curtain = new Curtain();
  private readonly mirror = new Mirror();
  private readonly rays = new Rays();
  private readonly thin = new Strokes(1.1, ORDER.guides);
  private readonly bold = new Strokes(2, ORDER.guides);
  private readonly world = new Scene();
  private readonly size: ReadonlySignal<[number, number]>;
  private readonly maps: Latest<Chart>;
  private space?: Space;
  private labels: Label[] = [];
  private mapped = "";
  private isDragging = false;
  private isStale = true;
  private pending?: number;

  constructor(
    private readonly host: HTMLElement,
    context: WebGL2RenderingContext,
    private readonly store: Store,
    private readonly coloring: ReadonlySignal<Coloring>,
    private readonly glow: ReadonlySignal<Glow | undefined>,
    pool: JobPool,
  ) {
    const canvas = context.canvas as HTMLCanvasElement;
    this.renderer = new WebGLRenderer({ canvas, context, alpha: true });
    this.handles = new Handles(store, this.camera);
    host.prepend(canvas, this.labelLayer, this.pulseLayer, this.handles.layer);
    this.size = sizeOf(host);
    this.camera.up.set(0, 0, 1);
    this.controls = new OrbitControls(this.camera, canvas);
    this.controls.zoomToCursor = true;
    canvas.style.touchAction = "pan-y"; // On a phone an upward swipe still scrolls the page.
    this.world.add(this.ground.mesh, this.curtain.mesh, this.mirror.mesh, this.rays.group);
    this.world.add(this.lit.mesh, this.thin.object, this.bold.object);
    this.maps = new Latest(
      5000,
      async (chart, signal) => {
        this.ground.show(chart, await pool.call("map", chart, { signal }));
        if (JSON.stringify(chart) === this.mapped) host.dataset.map = "ready";
        this.request();
      },
      (error) => store.complain("The map cannot be drawn", error),
    );
    this.listen(canvas);
    const watched = (["picked", "camera", "pose", "heightScale", "show"] as const).map((key) => store.select(key));
    effect(() => {
      for (const source of [...watched, store.frame, coloring, glow, this.size]) void source.value;
      this.isStale = true;
      this.request();
    });
    store.pulseKm.subscribe(() => this.showPulse());
  }

  /** Draws at once. The canvas holds the picture until the current task ends. */
  render(): void {
    const frame = this.store.frame.peek();
    if (!frame) return;
    if (this.isStale) this.build(frame);
    this.isStale = false;
    const { camera, controls } = this;
    const distanceKm = camera.position.distanceTo(controls.target);
    camera.near = distanceKm / 20;
    camera.far = 2 * distanceKm + 8 * Math.max(1000, frame.backdrop.chart.halfLengthKm);
    camera.updateProjectionMatrix();
    this.renderer.render(this.world, camera);
    placeLabels(this.labelLayer, this.labels, this.project);
    if (this.space) this.handles.place(this.space, frame, this.project);
    this.showPulse();
  }

  private showPulse(): void {
    const { space, store } = this;
    const frame = store.frame.peek();
    if (space && frame) drawPulse(this.pulseLayer, { space, frame, pulseKm: store.pulseKm.peek() }, this.project);
  }

  private request(): void {
    this.host.ariaBusy = "true";
    this.pending ??= requestAnimationFrame(() => {
      this.render();
      this.pending = undefined;
      this.host.ariaBusy = "false";
    });
  }

  private build(frame: DrawnState): void {
    const { picked, heightScale, show, camera } = this.store.view.peek();
    const { chart, mostMHz } = frame.backdrop;
    const space = (this.space = new Space(chart, heightScale));
    const zoom = zoomOfPage();
    if (this.mapped !== JSON.stringify(chart)) {
      this.host.dataset.map = "stale";
      this.maps.submit(chart);
    }
    this.mapped = JSON.stringify(chart);

    this.lit.show(space, this.glow.peek());
    const isUpright = camera === "orbit" || camera === "side";
    this.curtain.mesh.visible = show.includes("section") && isUpright;
    this.curtain.show(space, frame.section, mostMHz);
    this.mirror.mesh.visible = frame.surface !== undefined;
    const wires = frame.surface ? this.mirror.show(space, frame.surface) : [];
    const guides = guidesOf(space, frame, camera);
    this.thin.show([...wires, ...guides.thin], zoom);
    this.bold.show(guides.bold, zoom);
    const names = this.rays.show(space, frame, {
      picked,
      zoom,
      isFromAbove: camera === "top",
      colorOf: this.coloring.peek().colorOf,
    });
    const isStation = ({ kind }: Label): number => Number(kind === "station");
    this.labels = [...names, ...guides.labels].sort((a, b) => isStation(b) - isStation(a));
    this.aim(space, frame);
  }

  private aim(space: Space, { state, surface, backdrop }: DrawnState): void {
    const { camera, controls, renderer } = this;
    const view = this.store.view.peek();
    const size = this.size.peek();
    const pixelRatio = Math.min(2, devicePixelRatio);
    if (!renderer.getSize(new Vector2()).equals(new Vector2(...size)) || renderer.getPixelRatio() !== pixelRatio)
      renderer.setDrawingBufferSize(...size, pixelRatio);
    camera.aspect = size[0] / size[1];
    camera.fov = FIELD_OF_VIEW_DEG[view.camera];
    if (this.isDragging || this.store.heldChart.peek()) return;

    const ends = [transmitterOf(state), linkOf(state)?.receiver ?? transmitterOf(state)];
    const [fromKm, toKm] = ends.map((site) => chartPoint(space.chart, site)[0]);
    const reach = view.show.includes("illumination") ? "ground" : surface || backdrop.fan ? "chart" : "link";
    const { position, target } = view.pose
      ? { position: new Vector3(...view.pose.positionKm), target: new Vector3(...view.pose.targetKm) }
      : shotOf(view.camera, space, { endsKm: [fromKm, toKm], reach }, [size[0] / zoomOfPage(), size[1] / zoomOfPage()]);
    camera.position.copy(position);
    controls.target.copy(target);
    controls.maxPolarAngle = view.camera === "receiver" ? Math.PI : Math.PI / 2;
    controls.rotateSpeed = view.camera === "receiver" ? -0.3 : 0.7;
    controls.maxDistance = 200 * space.chart.halfLengthKm;
    controls.update();
  }

  private readonly project = (point: Vector3): Vector2 | undefined => {
    const { x, y, z } = point.clone().project(this.camera);
    const [width, height] = this.size.peek();
    return Math.abs(z) < 1 ? new Vector2(((1 + x) * width) / 2, ((1 - y) * height) / 2) : undefined;
  };

  private keepPose(): void {
    const rounded = (point: Vector3): [number, number, number] =>
      point.clone().multiplyScalar(100).round().divideScalar(100).toArray();
    this.store.look({ pose: { positionKm: rounded(this.camera.position), targetKm: rounded(this.controls.target) } });
  }

  private listen(canvas: HTMLCanvasElement): void {
    const { controls, camera, store } = this;
    const [before, pressed] = [new Vector3(), new Vector2()];
    const pointerOf = (event: MouseEvent): Vector2 => new Vector2(event.offsetX, event.offsetY);
    controls.addEventListener("change", () => this.request());
    controls.addEventListener("start", () => {
      this.isDragging = true;
      before.copy(camera.position);
    });
    controls.addEventListener("end", () => {
      this.isDragging = false;
      if (before.distanceTo(camera.position) > 0.001) this.keepPose();
    });
    canvas.addEventListener("pointerdown", (event) => pressed.copy(pointerOf(event)));
    canvas.addEventListener("click", (event) => {
      if (pressed.distanceTo(pointerOf(event)) < CLICK_PX)
        store.look({ picked: this.rays.nameAt(pointerOf(event), this.project) });
    });
    canvas.addEventListener("pointermove", (event) => {
      if (!this.isDragging) canvas.style.cursor = this.rays.nameAt(pointerOf(event), this.project) ? "pointer" : "";
    });
    canvas.addEventListener("keydown", (event) => {
      const sign = (less: string, more: string): number => Number(event.key === more) - Number(event.key === less);
      const [turn, tilt, away] = [sign("ArrowLeft", "ArrowRight"), sign("ArrowDown", "ArrowUp"), sign("+", "-")];
      if (event.ctrlKey || event.metaKey || !(turn || tilt || away)) return;
      event.preventDefault();
      const offset = camera.position.clone().sub(controls.target);
      const polarRad = offset.angleTo(camera.up);
      const raisedRad = clamp(polarRad - tilt * KEY_TURN_RAD, 0.01, controls.maxPolarAngle - 0.01);
      offset.applyAxisAngle(camera.up.clone().cross(offset).normalize(), raisedRad - polarRad);
      offset.applyAxisAngle(camera.up, turn * KEY_TURN_RAD).multiplyScalar(1.15 ** away);
      camera.position.copy(controls.target).add(offset);
      this.keepPose();
    });
    canvas.addEventListener("webglcontextrestored", () => this.request());
  }
}
