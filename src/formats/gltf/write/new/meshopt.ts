// Compresses a new glTF's geometry with EXT_meshopt_compression. The codec is lossless, so values are
// rounded first. Its own filters are not used: they keep 8 bits of a normal, which shows under a
// normal map.
import type { Accessor, Document, PlatformIO } from '@gltf-transform/core';
import { EXTMeshoptCompression, KHRMeshQuantization } from '@gltf-transform/extensions';
import { MeshoptEncoder } from 'meshoptimizer/encoder';

const POSITION_BITS = 16;
const DIRECTION_BITS = 12;

const floatsIn = (accessor: Accessor) => accessor.getArray() as Float32Array;

/** Positions stay floats, so that no node or skin has to undo a quantisation. */
function roundPositions(accessors: Accessor[]): void {
  const sides = accessors.flatMap((accessor) => {
    const min = accessor.getMin([]);
    return accessor.getMax([]).map((max, axis) => max - min[axis]);
  });
  // One grid for a whole mesh, so that no cracks open between its primitives.
  const step = 2 ** (Math.ceil(Math.log2(Math.max(...sides) || 1)) - POSITION_BITS);
  for (const accessor of accessors)
    accessor.setArray(floatsIn(accessor).map((value) => Math.round(value / step) * step));
}

function quantizeDirections(accessor: Accessor): void {
  const step = 2 ** (16 - DIRECTION_BITS);
  const quantize = (value: number) =>
    Math.min(Math.max(Math.round((value * 32768) / step) * step, -32767), 32767);
  accessor.setArray(Int16Array.from(floatsIn(accessor), quantize)).setNormalized(true);
}

/** Values outside 0 to 1, such as tiling UVs, stay floats. */
function quantizeFractions(accessor: Accessor): void {
  const values = floatsIn(accessor);
  if (values.every((value) => value >= 0 && value <= 1))
    accessor.setArray(Uint16Array.from(values, (value) => value * 65535 + 0.5)).setNormalized(true);
}

export async function compressWithMeshopt(document: Document, io: PlatformIO): Promise<void> {
  for (const mesh of document.getRoot().listMeshes()) {
    const primitives = mesh.listPrimitives();
    roundPositions(primitives.flatMap((primitive) => primitive.getAttribute('POSITION') ?? []));
    for (const primitive of primitives) {
      // The codec skips sparse accessors, and packs runs of zeros well.
      for (const target of primitive.listTargets())
        for (const accessor of target.listAttributes()) accessor.setSparse(false);
      for (const semantic of primitive.listSemantics()) {
        const accessor = primitive.getAttribute(semantic) as Accessor;
        if (/^(NORMAL|TANGENT)/.test(semantic)) quantizeDirections(accessor);
        if (/^(TEXCOORD|COLOR)/.test(semantic)) quantizeFractions(accessor);
      }
    }
  }
  await MeshoptEncoder.ready;
  io.registerExtensions([EXTMeshoptCompression, KHRMeshQuantization]);
  io.registerDependencies({ 'meshopt.encoder': MeshoptEncoder });
  document.createExtension(KHRMeshQuantization).setRequired(true);
  document
    .createExtension(EXTMeshoptCompression)
    .setRequired(true)
    .setEncoderOptions({ method: EXTMeshoptCompression.EncoderMethod.QUANTIZE });
}
