// The default scene as the OBJ and MTL files that a modelling program would export.

function lines(keyword, values, size, convert = (item) => item) {
  return Array.from({ length: values.length / size }, (_, i) => {
    const item = convert([...values.subarray(i * size, (i + 1) * size)]);
    return `${keyword} ${item.join(' ')}`;
  });
}

const rounded = (item) => item.map((value) => Number(value.toFixed(6)));

export function objText({ positions, normals, uvs, indices }, mtlName) {
  return [
    `mtllib ${mtlName}`,
    'o cylinder',
    ...lines('v', positions, 3, rounded),
    // OBJ's V runs up the image.
    ...lines('vt', uvs, 2, ([u, v]) => rounded([u, 1 - v])),
    ...lines('vn', normals, 3, rounded),
    'usemtl brick',
    ...lines('f', indices, 3, (corners) => corners.map((i) => `${i + 1}/${i + 1}/${i + 1}`)),
    '',
  ].join('\n');
}

export function mtlText({ specular, shininess }, files) {
  return `newmtl brick
Kd 1 1 1
Ks ${specular.join(' ')}
Ns ${shininess}
map_Kd ${files.diffuse}
map_Ks ${files.specular}
norm ${files.normal}
disp ${files.height}
`;
}
