// Accounts for every object of an FBX: its kind is read, or has no bearing on the model, or is named.
import { counted } from '../../scene/format-number.js';
import { quote } from '../../scene/input-error.js';
import type { LoadContext } from '../load-context.js';
import { layerRecords } from './layers.js';
import type { FbxDocument, FbxObject } from './objects.js';
import { arrayOf, children } from './records.js';

/** Each is a kind, or a kind and a subtype. */
const READ = [
  'Model',
  'Geometry Mesh',
  'Geometry Shape',
  'Material',
  'Texture',
  'LayeredTexture',
  'Video',
  'Deformer Skin',
  'Deformer Cluster',
  'Deformer BlendShape',
  'Deformer BlendShapeChannel',
  'AnimationStack',
  'AnimationLayer',
  'AnimationCurveNode',
  'AnimationCurve',
];

/** Bookkeeping of the authoring program, and what only restates objects that are read. */
const IRRELEVANT = [
  'NodeAttribute',
  'Pose',
  'Implementation',
  'BindingTable',
  'BindingOperator',
  'Collection',
  'CollectionExclusive',
  'SelectionNode',
  'SelectionSet',
  'Container',
  'Object',
  'ObjectMetaData',
  'SceneInfo',
  'GlobalShading',
  'Folder',
  'Device',
  'KeyingGroup',
  'MotionBuilder_Generic',
  'MotionBuilder_System',
  'TimelineX',
  'ControlSetPlug',
  'Character',
  'CharacterPose',
  'Constraint Character',
  'Constraint CharacterSolver',
  'Cache',
];

const KNOWN = new Set([...READ, ...IRRELEVANT]);

function describe({ kind, subtype }: FbxObject): string {
  if (kind === 'Geometry') return `${quote(subtype)} geometry was skipped; only meshes are read`;
  if (kind === 'Constraint')
    return `${quote(subtype)} constraints are not applied; bake them into the animation`;
  return `objects of the kind ${quote(`${kind} ${subtype}`.trim())} are not read`;
}

/** Warns of what would show, and returns the value for `Scene.unread`. */
export function accountForObjects({ objects }: FbxDocument, context: LoadContext): string[] {
  const counts = { camera: 0, light: 0, 'further colour set': 0 };
  for (const object of objects) {
    const { kind, subtype, record, place } = object;
    if (!KNOWN.has(kind) && !KNOWN.has(`${kind} ${subtype}`))
      context.warn(
        kind === 'Geometry' ? 'geometry-skipped' : 'statement-skipped',
        describe(object),
      );
    if (kind === 'Model' && subtype === 'Camera') counts.camera++;
    if (kind === 'Model' && subtype === 'Light') counts.light++;
    if (kind !== 'Geometry') continue;
    counts['further colour set'] += Math.max(layerRecords(object, 'Color').length - 1, 0);
    if (children(record, 'LayerElementHole').some((layer) => arrayOf(layer, 'Hole')?.some(Boolean)))
      context.warn('geometry-skipped', 'its faces that are marked as holes are drawn', { place });
  }
  return Object.entries(counts).flatMap(([noun, count]) => (count > 0 ? counted(count, noun) : []));
}
