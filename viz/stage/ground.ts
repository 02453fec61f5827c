import { BufferAttribute, DataTexture, LinearFilter, MeshBasicMaterial, SRGBColorSpace, Texture, Vector3 } from "three";
import { clamp, intoAxes, localAxes } from "../../src/inner.js";
import { type Chart, chartPlace, chartPoint } from "../jobs/chart.js";
import type { Glow } from "../jobs/illumination.js";
import { ORDER, type Space, emptyMesh, reshape, sheet } from "./space.js";

const SPOKES = 65;
const RINGS = 25;

/** The angle from the chart's x axis to north at its centre, anticlockwise. */
export function northAngleRad(chart: Chart): number {
  const [x, y] = intoAxes(chart.axes, localAxes(chartPlace(chart, 0, 0))[1]);
  return Math.atan2(y, x);
}

/** A cap of the Earth that wears the map. */
export class Ground {
  readonly mesh = emptyMesh(new MeshBasicMaterial({ transparent: true, visible: false }), ORDER.ground);

  show(chart: Chart, map: ImageBitmap): void {
    const { radiusKm } = chart;
    const northRad = northAngleRad(chart);
    const sinkKm = 0.002 * chart.groundKm; // Clear of the lines that lie on it.
    const geometry = sheet(SPOKES, RINGS, (u, v) => {
      const [bearing, arc] = [2 * Math.PI * u, (v * chart.groundKm) / radiusKm];
      const outKm = radiusKm * Math.sin(arc);
      const turn = northRad - bearing;
      return new Vector3(outKm * Math.cos(turn), outKm * Math.sin(turn), radiusKm * (Math.cos(arc) - 1) - sinkKm);
    });
    const uv = geometry.getAttribute("uv") as BufferAttribute;
    for (let i = 0; i < uv.count; i++) {
      const [bearing, out] = [2 * Math.PI * uv.getX(i), uv.getY(i) / 2];
      uv.setXY(i, 0.5 + out * Math.sin(bearing), 0.5 - out * Math.cos(bearing));
    }
    reshape(this.mesh, geometry);
    const { material } = this.mesh;
    material.map?.dispose();
    material.map = Object.assign(new Texture(map), { colorSpace: SRGBColorSpace, anisotropy: 4, needsUpdate: true });
    Object.assign(material, { visible: true, needsUpdate: true });
  }
}

/** The map of received power, laid over the ground and fading out with it. */
export class LitGround {
  readonly mesh = emptyMesh(
    new MeshBasicMaterial({ transparent: true, vertexColors: true, depthTest: false, depthWrite: false }),
    ORDER.illumination,
  );
  private shown?: Glow;

  show(space: Space, glow: Glow | undefined): void {
    this.mesh.visible = glow !== undefined;
    if (!glow) return;
    const side = Math.sqrt(glow.places.length);
    const colors = new Float32Array(4 * glow.places.length).fill(1);
    const geometry = sheet(side, side, (_u, _v, i) => {
      const point = chartPoint(space.chart, glow.places[i]);
      colors[4 * i + 3] = clamp(4 * (1 - Math.hypot(...point) / space.chart.groundKm), 0, 1);
      return space.at(point);
    });
    reshape(this.mesh, geometry.setAttribute("color", new BufferAttribute(colors, 4)));
    if (glow === this.shown) return;
    this.shown = glow;
    const { material } = this.mesh;
    material.map?.dispose();
    const style = { colorSpace: SRGBColorSpace, magFilter: LinearFilter, minFilter: LinearFilter, needsUpdate: true };
    material.map = Object.assign(new DataTexture(glow.colors, glow.side, glow.side), style);
    material.needsUpdate = true;
  }
}
