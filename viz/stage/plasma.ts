// The ionosphere: a section through the link, and the surface at which rays turn back.
import { pairs, range } from "d3-array";
import { rgb } from "d3-color";
import * as three from "three";
import { clamp } from "../../src/inner.js";
import type { Section, Surface } from "../jobs/scenery.js";
import { COLORS, densityScale } from "../plots/palette.js";
import { ORDER, type Space, emptyMesh, reshape, sheet } from "./space.js";
import type { Stroke } from "./strokes.js";

const VERTEX_SHADER = `
varying vec2 place;
void main() {
  place = uv;
  gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
}`;

// Red holds the plasma frequency in bands, and green the disturbance, from −1 in a trough to 1 on a crest.
const FRAGMENT_SHADER = `
uniform sampler2D samples, ramp;
uniform vec2 size;
uniform float bands;
varying vec2 place;
void main() {
  vec2 here = texture2D(samples, (place * (size - 1.0) + 0.5) / size).rg;
  here.r = max(0.0, here.r - 0.01); // A peak that lies on a band's edge would flicker.
  vec3 color = texture2D(ramp, vec2((floor(here.r) + 0.5) / bands, 0.5)).rgb;
  color = here.g > 0.0 ? mix(color, vec3(0.13, 0.4, 0.44), 0.24 * here.g) : mix(color, vec3(1.0), -0.34 * here.g);
  float fromEdge = abs(fract(here.r + 0.5) - 0.5) / max(fwidth(here.r), 1e-4);
  float contour = (1.0 - smoothstep(0.2, 1.1, fromEdge)) * step(0.5, here.r);
  color = mix(color, vec3(0.16, 0.36, 0.38), 0.3 * contour);
  gl_FragColor = vec4(color, mix(0.3, 0.86, smoothstep(0.1, 1.2, here.r)));
}`;

/** A weaker disturbance than this is shaded more faintly. */
const FULL_SHADE_CHANGE = 0.1;
const TRANSLUCENT = { transparent: true, depthWrite: false, side: three.DoubleSide, forceSinglePass: true };

function samplesOf({ columns, rows, plasmaMHz, quietPlasmaMHz }: Section, bandMHz: number): three.DataTexture {
  const changes = plasmaMHz.map((mhz, i) => (quietPlasmaMHz[i] > 0.01 ? (mhz / quietPlasmaMHz[i]) ** 2 - 1 : 0));
  const full = changes.reduce((most, change) => Math.max(most, Math.abs(change)), FULL_SHADE_CHANGE);
  const values = new Float32Array(2 * plasmaMHz.length);
  plasmaMHz.forEach((mhz, i) => {
    values[2 * i] = mhz / bandMHz;
    values[2 * i + 1] = (changes[i] / full) * clamp(mhz / bandMHz / 3, 0, 1);
  });
  const texture = new three.DataTexture(values, columns, rows, three.RGFormat, three.FloatType);
  const filters = { magFilter: three.LinearFilter, minFilter: three.LinearFilter };
  // Every device can interpolate half floats.
  return Object.assign(texture, filters, { internalFormat: "RG16F", needsUpdate: true });
}

export class Curtain {
  private readonly uniforms = {
    samples: { value: new three.DataTexture() },
    ramp: { value: new three.DataTexture() },
    size: { value: new three.Vector2() },
    bands: { value: 1 },
  };
  readonly mesh = emptyMesh(
    new three.ShaderMaterial({
      ...TRANSLUCENT,
      uniforms: this.uniforms,
      vertexShader: VERTEX_SHADER,
      fragmentShader: FRAGMENT_SHADER,
    }),
    ORDER.section,
  );

  show(space: Space, section: Section, criticalMHz: number): void {
    const { halfLengthKm, topKm } = space.chart;
    const { bands, domain, ramp } = densityScale(criticalMHz);
    const { samples, ramp: shades, size } = this.uniforms;
    const colors = Array.from({ length: bands }, (_, i) => rgb(ramp(i / Math.max(1, bands - 1))).clamp());
    samples.value.dispose();
    shades.value.dispose();
    samples.value = samplesOf(section, domain[1] / bands);
    shades.value = new three.DataTexture(Uint8Array.from(colors.flatMap(({ r, g, b }) => [r, g, b, 255])), bands, 1);
    shades.value.needsUpdate = true;
    size.value.set(section.columns, section.rows);
    this.uniforms.bands.value = bands;
    reshape(
      this.mesh,
      sheet(65, 2, (u, v) => space.at([(2 * u - 1) * halfLengthKm, 0, v * topKm])),
    );
  }
}

/** Coloured by height, so that ripples of a few km show. */
export class Mirror {
  readonly mesh = emptyMesh(new three.MeshBasicMaterial({ ...TRANSLUCENT, vertexColors: true }), ORDER.surface);

  /** Returns the lines of its rim, by which the eye reads its shape. */
  show(space: Space, { columns, rows, heightsKm, isReached }: Surface): Stroke[] {
    const { halfLengthKm, halfWidthKm } = space.chart;
    const geometry = sheet(columns, rows, (u, v, i) =>
      space.at([(2 * u - 1) * halfLengthKm, (2 * v - 1) * halfWidthKm, heightsKm[i]]),
    );
    const reachedKm = heightsKm.filter((_, i) => isReached[i]);
    const [lowKm, highKm] = [Math.min(...reachedKm), Math.max(...reachedKm)];
    const [low, high] = [new three.Color(COLORS.surface).multiplyScalar(0.45), new three.Color("#e9fbf3")];
    const colors = new Float32Array(4 * heightsKm.length);
    const color = new three.Color();
    heightsKm.forEach((km, i) => {
      const share = clamp(0.5 + (km - (lowKm + highKm) / 2) / Math.max(8, highKm - lowKm), 0, 1) || 0;
      color.lerpColors(low, high, share ** 1.6).toArray(colors, 4 * i);
      colors[4 * i + 3] = 0.42 * isReached[i];
    });
    reshape(this.mesh, geometry.setAttribute("color", new three.BufferAttribute(colors, 4)));

    const rim = [
      ...[0, (rows - 1) * columns].map((first) => range(first, first + columns)),
      ...[0, columns - 1].map((first) => range(first, rows * columns, columns)),
    ];
    const pointOf = (i: number): three.Vector3 =>
      new three.Vector3().fromBufferAttribute(geometry.getAttribute("position"), i);
    return rim
      .flatMap((edge) => pairs(edge))
      .filter((ends) => ends.every((i) => isReached[i]))
      .map((ends) => ({ points: ends.map(pointOf), color: COLORS.surface }));
  }
}
