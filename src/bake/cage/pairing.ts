// Matching by name: decides which high parts the rays of each low part can hit. A part is one
// instance of a scene.
import { ancestry, type SceneNode } from '../../scene/animation/nodes.js';
import { getOrAdd } from '../../scene/cache.js';
import type { Instance, Scene } from '../../scene/scene.js';
import type { CageOptions } from '../types.js';

export interface Pairing {
  low: Instance[];
  high: Instance[];
}

/** As in records.wgsl: the group of low parts that see every high part. */
export const ANY_GROUP = 0xffffffff;

type Role = 'low' | 'high' | 'cage';

const ROLES: Record<string, Role> = {
  low: 'low',
  lp: 'low',
  high: 'high',
  hp: 'high',
  cage: 'cage',
};
const ROLE = '(low|high|cage|lp|hp)(?:[_\\- ]?(?:poly|res))?';
/** `Bolt_low`, `bolt_HP.001`, `bolt_high_thread`, `bolt-lowpoly2`; but not `bolt_lower`. */
const ROLE_SUFFIX = new RegExp(`^(.+)[_.\\- ]${ROLE}(?!\\p{L})`, 'iu');
/** `low`, `High Poly`, `HP.001`. These have a role, but no stem to pair by. */
const BARE_ROLE = new RegExp(`^()${ROLE}[_.\\-\\d ]*$`, 'iu');

/** Reads the node's name, or else the mesh's, or else that of the nearest parent that has a role. */
export function parseName(
  { name, primitive, node }: Instance,
  nodes: SceneNode[] = [],
): { stem?: string; role?: Role } {
  const parents = nodes.length > 0 ? [...ancestry(nodes, node)].map((i) => nodes[i].name) : [];
  for (const text of [name, primitive.name, ...parents]) {
    const match = ROLE_SUFFIX.exec(text) ?? BARE_ROLE.exec(text);
    if (match)
      return { stem: match[1].toLowerCase() || undefined, role: ROLES[match[2].toLowerCase()] };
  }
  return {};
}

/** `"a", "b", "c" and 4 more` */
export function listNames(instances: Instance[]): string {
  const names = [...new Set(instances.map(({ name, primitive }) => name || primitive.name))];
  const shown = names.slice(0, 3).map((name) => `"${name}"`);
  return (
    shown.join(', ') +
    (names.length > shown.length ? ` and ${names.length - shown.length} more` : '')
  );
}

const rolesIn = ({ instances, nodes }: Scene) =>
  instances.map((part) => parseName(part, nodes).role);

export const withoutEmptyParts = (scene: Scene): Scene => ({
  ...scene,
  instances: scene.instances.filter(({ primitive }) => primitive.indices.length > 0),
});

/**
 * The scene without the parts that are named for another role, so that one file can hold the low,
 * high and cage meshes.
 */
export function partsFor(role: Role, scene: Scene): Scene {
  const drawn = withoutEmptyParts(scene);
  const roles = rolesIn(drawn);
  if (!roles.includes(role)) return drawn;
  return { ...scene, instances: drawn.instances.filter((_, i) => (roles[i] ?? role) === role) };
}

/** True if one file was given for both meshes, though it may have been loaded twice. */
export function isSameModel(a: Scene, b: Scene): boolean {
  const isSame = ({ name, primitive: { positions } }: Instance, other: Instance) =>
    name === other.name &&
    positions.length === other.primitive.positions.length &&
    positions.every((value, i) => value === other.primitive.positions[i]);
  return (
    a.name === b.name &&
    a.instances.length === b.instances.length &&
    a.instances.every((part, i) => isSame(part, b.instances[i]))
  );
}

/**
 * The low and high parts of a model that was given for both. If names mark only one of the two
 * meshes, the parts with no role are the other.
 */
export function splitModel(low: Scene, high: Scene, warn: (text: string) => void): [Scene, Scene] {
  const roles = rolesIn(low);
  const hasLow = roles.includes('low');
  const hasHigh = roles.includes('high');
  if (hasLow && hasHigh) return [partsFor('low', low), partsFor('high', high)];
  if ((hasLow || hasHigh) && roles.includes(undefined)) {
    const only = (scene: Scene, role?: Role) =>
      withoutEmptyParts({
        ...scene,
        instances: scene.instances.filter((_, i) => roles[i] === role),
      });
    return [only(low, hasLow ? 'low' : undefined), only(high, hasHigh ? 'high' : undefined)];
  }
  warn(
    `${low.name} is given as both meshes, but its names mark no pair, so it is baked from itself. ` +
      'To pair objects, end their names in _low and _high, or _LP and _HP.',
  );
  return [partsFor('low', low), partsFor('high', high)];
}

/** The `pairs` option as pairings. Low parts that it leaves out see the whole high mesh. */
export function pairByIndex(low: Scene, high: Scene, pairs: CageOptions['pairs'] = []): Pairing[] {
  const partsOf = (role: 'low' | 'high', { instances }: Scene) => {
    const all = pairs.flatMap((pair) => pair[role]);
    if (new Set(all).size < all.length || all.some((index) => !instances[index]))
      throw new RangeError(`pairs must hold indices of the ${role} mesh's instances, each once`);
    return pairs.map((pair) => pair[role].map((index) => instances[index]));
  };
  const lows = partsOf('low', low);
  const highs = partsOf('high', high);
  const paired = new Set(lows.flat());
  const rest = { low: low.instances.filter((part) => !paired.has(part)), high: high.instances };
  return [...lows.map((parts, i) => ({ low: parts, high: highs[i] })), rest]
    .map((pairing) => ({
      ...pairing,
      low: pairing.low.filter(({ primitive }) => primitive.indices.length > 0),
    }))
    .filter((pairing) => pairing.low.length > 0);
}

function byStem({ instances, nodes }: Scene, isPaired: (stem?: string) => boolean) {
  const groups = new Map<string | undefined, Instance[]>();
  for (const instance of instances) {
    const { stem } = parseName(instance, nodes);
    const key = isPaired(stem) ? stem : undefined;
    getOrAdd(groups, key, () => []).push(instance);
  }
  return groups;
}

/**
 * Pairs parts whose names have the same stem. Unpaired low parts are baked from the unpaired high
 * parts, or from the whole high mesh if there are none.
 */
export function pairByName(low: Scene, high: Scene, warn: (text: string) => void): Pairing[] {
  const stemsOf = ({ instances, nodes }: Scene) =>
    new Set(instances.map((part) => parseName(part, nodes).stem));
  const lowStems = stemsOf(low);
  const highStems = stemsOf(high);
  const lowGroups = byStem(low, (stem) => highStems.has(stem));
  const highGroups = byStem(high, (stem) => lowStems.has(stem));

  const lowRest = lowGroups.get(undefined);
  const highRest = highGroups.get(undefined);
  if (highRest && !lowRest) {
    warn(`${high.name}: left out, as there is no _low partner: ${listNames(highRest)}`);
  }
  if (lowRest && lowGroups.size > 1) {
    const unpaired = highRest ? lowRest.filter((part) => parseName(part, low.nodes).stem) : lowRest;
    const source = highRest ? 'the high parts that have none either' : 'the whole high mesh';
    if (unpaired.length > 0) {
      warn(
        `${low.name}: baked from ${source}, as there is no _high partner: ${listNames(unpaired)}`,
      );
    }
  }
  return [...lowGroups].map(([stem, parts]) => ({
    low: parts,
    high: highGroups.get(stem) ?? high.instances,
  }));
}
