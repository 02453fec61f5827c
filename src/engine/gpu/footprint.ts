/** A row that says where a ray landed, the sine of its arrival elevation (negative unless it landed), and its loss. */
export const FOOTPRINT = { x: 0, y: 1, z: 2, slant: 3, absorptionDb: 4, length: 5 } as const;
