export type Vector3 = [number, number, number];
export type Vector4 = [number, number, number, number];
