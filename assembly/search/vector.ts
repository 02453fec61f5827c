// Points and directions in the space of aims. Like all that the search makes, they live until the host's next call.

export class Vector {
  constructor(
    public x: f64,
    public y: f64,
    public z: f64,
  ) {}

  plus(other: Vector): Vector {
    return new Vector(this.x + other.x, this.y + other.y, this.z + other.z);
  }

  minus(other: Vector): Vector {
    return new Vector(this.x - other.x, this.y - other.y, this.z - other.z);
  }

  times(factor: f64): Vector {
    return new Vector(this.x * factor, this.y * factor, this.z * factor);
  }

  dot(other: Vector): f64 {
    return this.x * other.x + this.y * other.y + this.z * other.z;
  }

  cross(other: Vector): Vector {
    return new Vector(
      this.y * other.z - this.z * other.y,
      this.z * other.x - this.x * other.z,
      this.x * other.y - this.y * other.x,
    );
  }

  get length(): f64 {
    return sqrt(this.dot(this));
  }

  distanceTo(other: Vector): f64 {
    const x = this.x - other.x,
      y = this.y - other.y,
      z = this.z - other.z;
    return sqrt(x * x + y * y + z * z);
  }
}

export function lengthOf(x: f64, y: f64): f64 {
  return sqrt(x * x + y * y);
}
