/** A DDS file of `payload`, in the format with this four-character code or DXGI number. */
export function ddsFile(
  format: string | number,
  width: number,
  height: number,
  payload,
  mipCount = 1,
) {
  const header = Buffer.alloc(typeof format === 'number' ? 148 : 128);
  header.write('DDS ');
  const fields = { 4: 124, 12: height, 16: width, 28: mipCount, 76: 32, 80: 4 };
  for (const [offset, value] of Object.entries(fields)) header.writeUInt32LE(value, Number(offset));
  header.write(typeof format === 'number' ? 'DX10' : format, 84);
  if (typeof format === 'number') header.writeUInt32LE(format, 128);
  return new Uint8Array(Buffer.concat([header, payload]));
}
