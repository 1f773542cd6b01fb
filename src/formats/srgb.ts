// The sRGB transfer function (IEC 61966-2-1), on values from 0 to 1.

export const srgbToLinear = (value: number): number =>
  value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
