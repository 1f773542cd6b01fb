// A batch is what one submission takes. Small meshes are merged into one, and a huge mesh is divided.
import { WELDED_FLOATS } from './plan.js';
import { FAN_WORD, forEachRing, ringWords, RingWriter, type Rings } from './rings.js';
import { scratch } from './scratch.js';

/** Receives the bits of a batch's tangents, four words a fan. It must not keep them. */
export type TangentCallback = (fanTangents: Int32Array) => void;

/** Its arrays are working memory, so it must be used before the next is made. */
export interface Batch {
  vertices: Float32Array;
  rings: Rings;
  onTangents: TangentCallback;
}

/** In words. A larger mesh costs more to copy into a merged batch than to submit alone. */
const SMALL_MESH = 1 << 13;
const MERGED_BATCH = 1 << 19;

/** A bound on the words in any one of a batch's buffers. It has no more vertices than fans. */
const sizeOf = ({ rings }: Batch) => Math.max(ringWords(rings), rings.fanCount * WELDED_FLOATS);

/** Submits the meshes' fans, in batches whose buffers are at most `maxBytes` each. */
export function packBatches(
  meshes: Iterable<Batch>,
  maxBytes: number,
  submit: (batch: Batch) => void,
): void {
  const maxWords = Math.floor(maxBytes / 4);
  let merged: MergedBatch | undefined;
  for (const mesh of meshes) {
    const size = sizeOf(mesh);
    if (size > maxWords) divide(mesh, maxWords, submit);
    else if (size > SMALL_MESH) submit(mesh);
    else {
      merged ??= new MergedBatch();
      merged.add(mesh);
      if (merged.size + SMALL_MESH <= MERGED_BATCH) continue;
      submit(merged.finish());
      merged = undefined;
    }
  }
  if (merged) submit(merged.finish());
}

class MergedBatch {
  size = 0;
  readonly #writer = new RingWriter('merged');
  readonly #vertices = scratch('merged vertices', Float32Array, MERGED_BATCH);
  readonly #callbacks: TangentCallback[] = [];
  #vertexCount = 0;
  #fanCount = 0;

  add(mesh: Batch): void {
    const { vertices, rings, onTangents } = mesh;
    const firstVertex = this.#vertexCount;
    const firstFan = this.#fanCount;
    const endFan = (this.#fanCount += rings.fanCount);
    const renumber = (vertex: number) => firstVertex + vertex;
    this.size += sizeOf(mesh);
    this.#vertices.set(vertices, firstVertex * WELDED_FLOATS);
    this.#vertexCount += vertices.length / WELDED_FLOATS;
    forEachRing(rings, (list, start, end) =>
      this.#writer.copy(list, start, end, firstFan + list[start + FAN_WORD], renumber),
    );
    this.#callbacks.push((tangents) => onTangents(tangents.subarray(firstFan * 4, endFan * 4)));
  }

  finish(): Batch {
    return {
      vertices: this.#vertices.subarray(0, this.#vertexCount * WELDED_FLOATS),
      rings: this.#writer.finish(),
      onTangents: (tangents) => this.#callbacks.forEach((callback) => callback(tangents)),
    };
  }
}

/** Submits a mesh in parts, each with a copy of just the vertices that its fans use. */
function divide(mesh: Batch, maxWords: number, submit: (batch: Batch) => void): void {
  const { vertices, rings, onTangents } = mesh;
  const maxVertices = Math.floor(maxWords / WELDED_FLOATS);
  const partVertices = scratch('part vertices', Float32Array, maxWords);
  // Where each vertex was last copied to, counting through all parts, so that it needs no clearing.
  const copiedTo = scratch('copied to', Int32Array, vertices.length / WELDED_FLOATS).fill(-1);
  let copied = 0;
  let partStart = 0;
  function renumber(vertex: number): number {
    if (copiedTo[vertex] < partStart) {
      const at = (copied - partStart) * WELDED_FLOATS;
      for (let i = 0; i < WELDED_FLOATS; i++)
        partVertices[at + i] = vertices[vertex * WELDED_FLOATS + i];
      copiedTo[vertex] = copied++;
    }
    return copiedTo[vertex] - partStart;
  }

  // The parts number the fans in the order that they meet them.
  const fanAt = new Int32Array(rings.fanCount);
  let fanCount = 0;
  let firstFan = 0;
  let writer = new RingWriter('part');
  function submitPart(): void {
    const first = firstFan;
    const end = fanCount;
    submit({
      vertices: partVertices.subarray(0, (copied - partStart) * WELDED_FLOATS),
      rings: writer.finish(),
      // The parts' callbacks run together and in order.
      onTangents(tangents) {
        const all = scratch('divided tangents', Int32Array, fanAt.length * 4);
        for (let i = 0; i < (end - first) * 4; i++)
          all[fanAt[first + (i >> 2)] * 4 + (i & 3)] = tangents[i];
        if (end === fanAt.length) onTangents(all);
      },
    });
    writer = new RingWriter('part');
    [firstFan, partStart] = [fanCount, copied];
  }

  forEachRing(rings, (list, start, end) => {
    // A record adds fewer vertices than it has words, and has more words than its tangent.
    const words = end - start;
    if (words > maxVertices)
      throw new RangeError('more triangles meet at one vertex than this device can bind');
    if (copied - partStart + words > maxVertices || writer.wordCount + words > maxWords)
      submitPart();
    writer.copy(list, start, end, fanCount - firstFan, renumber);
    fanAt[fanCount++] = list[start + FAN_WORD];
  });
  submitPart();
}
