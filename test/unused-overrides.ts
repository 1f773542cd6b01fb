// WebKit, before its pull request 67613, refuses a pipeline that is given an override constant which
// its entry point does not use. The specification allows that, so Dawn and wgpu would never show it.

/** The text of each function and override of a shader, by name. */
function declarations(code: string) {
  const bare = code.replace(/\/\/.*/g, '');
  const found = new Map<string, string>();
  for (const match of bare.matchAll(/\boverride\s+(\w+)[^;]*/g)) found.set(match[1], match[0]);
  for (const { 1: name, index } of bare.matchAll(/\bfn\s+(\w+)/g)) {
    let end = bare.indexOf('{', index) + 1;
    for (let depth = 1; depth > 0 && end < bare.length; end++)
      depth += Number(bare[end] === '{') - Number(bare[end] === '}');
    const attributes = Math.max(bare.lastIndexOf('}', index), bare.lastIndexOf(';', index)) + 1;
    found.set(name, bare.slice(attributes, end));
  }
  return found;
}

/** Every name that an entry point mentions, directly or through what it calls. */
function namesUsed(code: string, stage: string, entryPoint?: string) {
  const texts = declarations(code);
  const isOfStage = (name) => texts.get(name).includes(`@${stage}`);
  const used = new Set([entryPoint ?? [...texts.keys()].find(isOfStage)]);
  for (const name of used)
    for (const word of texts.get(name)?.match(/(?<![.\w])\w+/g) ?? []) used.add(word);
  return used;
}

/** Makes a real device throw where WebKit would fail. */
export function refuseUnusedOverrides(device: GPUDevice) {
  const sources = new WeakMap<GPUShaderModule, string>();
  const createShaderModule = device.createShaderModule.bind(device);
  device.createShaderModule = (descriptor) => {
    const module = createShaderModule(descriptor);
    sources.set(module, descriptor.code);
    return module;
  };

  function check(pipeline) {
    for (const stage of ['compute', 'vertex', 'fragment']) {
      if (!pipeline[stage]?.constants) continue;
      const { module, entryPoint, constants } = pipeline[stage];
      const used = namesUsed(sources.get(module), stage, entryPoint);
      const unused = Object.keys(constants).filter((name) => !used.has(name));
      if (unused.length > 0)
        throw new Error(
          `pipeline "${pipeline.label}" sets ${unused.join(', ')}, which its ${stage} entry point does not use; Safari refuses that`,
        );
    }
  }

  for (const kind of ['Compute', 'Render']) {
    for (const method of [`create${kind}Pipeline`, `create${kind}PipelineAsync`]) {
      const create = device[method].bind(device);
      device[method] = (pipeline) => (check(pipeline), create(pipeline));
    }
  }
  return device;
}
