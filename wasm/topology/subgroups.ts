// MikkTSpace's last rule: a corner does not average with one whose T or B is exactly opposite to its
// own, so a group may need several fans. That happens where a surface folds over or its UVs are far
// from conformal. "Exactly" means that a 32-bit cosine rounds to −1, so this repeats the reference's
// arithmetic, operation for operation.
import { addFan, Corner } from './complex-vertices';
import { List, listAt } from '../memory';
import { mesh, squaredLength, Vertex, vertexAt } from '../mesh';

/** The rule compares every pair of a group's corners, so larger groups go without. */
export const MAX_GROUP = 256;

/** A cosine 0.8° from −1, which is more than any other order of rounding could close. */
const NEARLY_OPPOSITE: f64 = -0.9999;

@unmanaged
class Vector {
  x: f32;
  y: f32;
  z: f32;

  set(x: f32, y: f32, z: f32): Vector {
    this.x = x;
    this.y = y;
    this.z = z;
    return this;
  }

  dot(other: Vector): f32 {
    return this.x * other.x + this.y * other.y + this.z * other.z;
  }

  normalize(): Vector {
    const length = sqrt(this.dot(this));
    const scale: f32 = length > 0 ? 1 / length : 1;
    return this.set(scale * this.x, scale * this.y, scale * this.z);
  }

  /** Projects it onto the plane of the vertex's normal. */
  project(at: Vertex): Vector {
    let along = at.normalX * this.x + at.normalY * this.y + at.normalZ * this.z;
    // The reference takes the normal for a unit one. That is followed while it nearly is.
    const square = squaredLength(at.normalX, at.normalY, at.normalZ);
    if (square > 0 && abs(square - 1) > 0.1) along = <f32>(along / square);
    const x = this.x - along * at.normalX;
    return this.set(x, this.y - along * at.normalY, this.z - along * at.normalZ);
  }

  setEdge(from: Vertex, to: Vertex): Vector {
    return this.set(to.x - from.x, to.y - from.y, to.z - from.z);
  }

  /** Sets it to s·(b − a) − t·(c − a). */
  setDerivative(a: Vertex, b: Vertex, c: Vertex, s: f32, t: f32): Vector {
    const x = s * (b.x - a.x) - t * (c.x - a.x);
    return this.set(x, s * (b.y - a.y) - t * (c.y - a.y), s * (b.z - a.z) - t * (c.z - a.z));
  }
}

/** T and B of each contributor, in the vertex's tangent plane and times their orientation. */
const frames = memory.data(MAX_GROUP * 2 * offsetof<Vector>(), 4);
const hasAngles = memory.data(MAX_GROUP, 4);
const members = memory.data(MAX_GROUP * 4, 4);

/** The distinct subgroups, as bit sets, and their fans. There is room to try one more. */
const SET_WORDS = MAX_GROUP / 32;
const sets = memory.data((MAX_GROUP + 2) * SET_WORDS * 4, 4);
const fans = memory.data((MAX_GROUP + 1) * 4, 4);

function tangentOf(i: i32): Vector {
  return changetype<Vector>(frames + i * 2 * offsetof<Vector>());
}

function bitangentOf(i: i32): Vector {
  return changetype<Vector>(frames + (i * 2 + 1) * offsetof<Vector>());
}

/** Stores as contributor `i` the unprojected frame of the triangle with these welded vertices. */
function setFrame(i: i32, first: i32, second: i32, third: i32): void {
  const a = vertexAt(mesh.vertices, first);
  const b = vertexAt(mesh.vertices, second);
  const c = vertexAt(mesh.vertices, third);
  tangentOf(i).setDerivative(a, b, c, c.v - a.v, b.v - a.v);
  bitangentOf(i).setDerivative(a, c, b, b.u - a.u, c.u - a.u);
}

function areNearlyOpposite(a: Vector, b: Vector): bool {
  const dot: f64 = a.dot(b);
  return dot <= 0 && dot * dot >= NEARLY_OPPOSITE * NEARLY_OPPOSITE * a.dot(a) * b.dot(b);
}

/**
 * A quick test of whether the rule might divide a group. Call it on each corner in turn, from `i` =
 * 0. It returns whether that one's frame is nearly opposite to an earlier one's.
 */
export function opposesEarlier(i: i32, vertex: i32, from: i32, to: i32): bool {
  setFrame(i, vertex, from, to);
  const tangent = tangentOf(i).project(vertexAt(mesh.vertices, vertex));
  const bitangent = bitangentOf(i).project(vertexAt(mesh.vertices, vertex));
  for (let j = 0; j < i; j++) {
    if (areNearlyOpposite(tangent, tangentOf(j)) || areNearlyOpposite(bitangent, bitangentOf(j)))
      return true;
  }
  return false;
}

function areOpposite(i: i32, j: i32): bool {
  return tangentOf(i).dot(tangentOf(j)) <= -1 || bitangentOf(i).dot(bitangentOf(j)) <= -1;
}

/** False if the reference's angle rounds to zero. It overwrites the frame of contributor `i`. */
function hasAngle(corner: Corner, centre: Vertex, i: i32): bool {
  const from = tangentOf(i).setEdge(centre, vertexAt(mesh.vertices, corner.from)).project(centre);
  const to = bitangentOf(i).setEdge(centre, vertexAt(mesh.vertices, corner.to)).project(centre);
  return from.normalize().dot(to.normalize()) < 1;
}

function setAt(index: i32): List<i32> {
  return listAt<i32>(sets).from(index * SET_WORDS);
}

/** The first set that equals set `last`, in the words that `count` contributors use. */
function findSet(last: i32, count: i32): i32 {
  for (let index = 0; index < last; index++) {
    let differences = 0;
    for (let word = 0; word * 32 < count; word++)
      differences |= setAt(index)[word] ^ setAt(last)[word];
    if (differences == 0) return index;
  }
  return last;
}

/**
 * Gives each corner of a group the fan of the contributors that it averages with.
 *
 * @param first The group's `size` corners follow from it by `after`.
 * @param contributors Those `count` of them that are not UV-degenerate, in the same order.
 * @param hasSliver A sliver's T may be far from its neighbours', so it matters that the reference
 *   gives no weight to a corner whose angle rounds to zero.
 */
export function addSubgroups(
  first: Corner,
  size: i32,
  contributors: List<Corner>,
  count: i32,
  hasSliver: bool,
): void {
  const centre = vertexAt(mesh.vertices, first.vertex);
  for (let i = 0; i < count; i++) {
    const contributor = contributors[i];
    listAt<bool>(hasAngles)[i] = !hasSliver || hasAngle(contributor, centre, i);
    const triangle = mesh.corners.from(contributor.index - (contributor.index % 3));
    setFrame(i, triangle[0], triangle[1], triangle[2]);
    tangentOf(i).normalize().project(centre).normalize();
    bitangentOf(i).normalize().project(centre).normalize();
  }

  let fanCount = 0;
  let own = 0;
  let corner = first;
  for (let member = 0; member < size; member++, corner = corner.after!) {
    const contributes = own < count && contributors[own] == corner;
    let length = 0;
    let word = 0;
    for (let i = 0; i < count; i++) {
      const joins = listAt<bool>(hasAngles)[i] && !(contributes && areOpposite(own, i));
      if (joins) listAt<Corner>(members)[length++] = contributors[i];
      // Each word ends as the last 32 answers.
      setAt(fanCount)[i >> 5] = word = (word << 1) | i32(joins);
    }
    own += i32(contributes);
    const known = findSet(fanCount, count);
    if (known == fanCount) {
      const kind = contributors[0].kind;
      listAt<i32>(fans)[fanCount++] = addFan(first.vertex, kind, listAt<Corner>(members), length);
    }
    corner.fan = listAt<i32>(fans)[known];
  }
}
