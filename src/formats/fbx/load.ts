// Reads FBX 7: binary.ts or text.ts makes a tree of records, objects.ts a graph of objects from
// that, hierarchy.ts the nodes, instances.ts puts each mesh on its node, and animation/clips.ts
// resamples the takes.
import { InputError } from '../../scene/input-error.js';
import { narrowText } from '../files/text.js';
import type { LoadContext, SceneContent } from '../load-context.js';
import { isBinaryFbx } from '../model-format.js';
import { readClips } from './animation/clips.js';
import { NodeTracks } from './animation/node-tracks.js';
import { readTakes } from './animation/takes.js';
import { parseBinary } from './binary.js';
import { addNode, readHierarchy } from './hierarchy.js';
import { InstanceBuilder } from './instances.js';
import { inputsOf, readDocument } from './objects.js';
import { detachSkinnedNodes } from './skin.js';
import { parseText } from './text.js';
import { accountForObjects } from './unread.js';
import { shownNodes } from './visibility.js';

export async function loadContent(bytes: Uint8Array, context: LoadContext): Promise<SceneContent> {
  const file = await (isBinaryFbx(bytes)
    ? parseBinary(bytes, context)
    : parseText(narrowText(bytes), context));
  const document = readDocument(file, context.path);
  const unread = accountForObjects(document, context);
  const hierarchy = readHierarchy(document, context);
  const { models, nodes } = hierarchy;
  const takes = readTakes(document, context);
  const tracks = takes.length > 0 && new NodeTracks(hierarchy, takes);
  // A node has one skin and one set of morph weights, so a model's further meshes get nodes of their own.
  const uses = shownNodes(document, hierarchy, context).flatMap((index) =>
    inputsOf(models[index], 'Geometry', 'Mesh').map((geometry, i) => ({
      model: models[index],
      node: i === 0 ? index : addNode(hierarchy, index),
      geometry,
    })),
  );
  context.checkLimit('instances', uses.length);

  const builder = new InstanceBuilder(document, hierarchy, context);
  const progress = (done: number) => 0.4 + ((tracks ? 0.5 : 0.6) * done) / uses.length;
  for (const [i, { model, node, geometry }] of uses.entries()) {
    await context.advance(progress(i));
    await builder.add(model, node, geometry, context.stage(progress(i), progress(i + 1)));
  }
  const { instances, morphs } = builder;
  if (instances.length === 0) {
    const advice = tracks ? ', only animation; export it with its skin' : '';
    throw new InputError(context.path, `it has no mesh with faces${advice}`);
  }
  const skins = builder.skins.finish();
  const detached = detachSkinnedNodes(nodes, skins);
  const rig = tracks && { instances, nodes, skins, tracks, morphs, detached };
  const clips = rig ? await readClips(document, takes, rig, context) : [];
  return {
    instances,
    nodes,
    ...(skins.length > 0 && { skins }),
    ...(clips.length > 0 && { clips }),
    ...(unread.length > 0 && { unread }),
  };
}
