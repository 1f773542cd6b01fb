// A material's inputs by plain names. The PBR materials of Maya and 3ds Max spell the same input in
// many ways, such as `base_color`, `baseColor`, `base_color_map` and `baseColorMap`. A plain name has
// no prefix, capitals, underscores or word for "map": `basecolor`.
import type { Vector3 } from '../../../scene/scene.js';
import type { FbxObject, Properties } from '../objects.js';

/** Stingray's materials carry the textures that Maya lights them with, which are no maps. */
const ENGINE_TEXTURES = /\|TEX_(global_\w+_cube|brdf_lut)$/;

const isVendors = (property: string) => /^(Maya|3dsMax)\|/.test(property);

export const shortName = (property: string): string =>
  property.slice(property.lastIndexOf('|') + 1);

const plain = (property: string) =>
  shortName(property)
    .toLowerCase()
    .replace(/_|\.shader$/g, '');

/** A texture, or a node that leads to one, and the property that it is connected to. */
export interface Connection {
  object: FbxObject;
  property: string;
}

/** The values that Maya and 3ds Max add to a material or a texture. Of several names, the first that it has counts. */
export class VendorValues {
  readonly #properties: Properties;
  readonly #byName = new Map<string, string>();

  constructor({ properties }: FbxObject) {
    this.#properties = properties;
    for (const property of properties.names.filter(isVendors))
      this.#byName.set(plain(property), property);
  }

  /** A colour gives its red. */
  number(...names: string[]): number | undefined {
    return this.#find(names, (property) => this.#properties.number(property));
  }

  color(...names: string[]): Vector3 | undefined {
    return this.#find(names, (property) => this.#properties.vector(property));
  }

  text(...names: string[]): string | undefined {
    return this.#find(names, (property) => this.#properties.text(property) || undefined);
  }

  #find<Value>(names: string[], read: (property: string) => Value | undefined) {
    return names
      .map((name) => read(this.#byName.get(name) ?? ''))
      .find((value) => value !== undefined);
  }
}

/** Keeps track of which textures were asked for, so that none is dropped unnoticed. */
export class MaterialInputs extends VendorValues {
  /** FBX's own Lambert and Phong properties. */
  readonly standard: Properties;
  readonly #connections: Connection[];
  readonly #asked = new Set<Connection>();

  constructor(material: FbxObject) {
    super(material);
    this.standard = material.properties;
    this.#connections = material.inputs.filter(
      ({ object, property }) =>
        /^(Layered)?Texture$/.test(object.kind) && !ENGINE_TEXTURES.test(property),
    );
  }

  /** The connections to a vendor's inputs, whether they are switched on or not. */
  vendorMaps(...names: string[]): Connection[] {
    const nameOf = (property: string) =>
      isVendors(property) ? plain(property).replace(/^tex(map)?|map$/g, '') : '';
    return this.#take(names, nameOf);
  }

  standardMaps(...properties: string[]): Connection[] {
    return this.#take(properties, (property) => property);
  }

  /** 3ds Max's switch for `bump_map` is `bump_map_on`, and Stingray's for `TEX_ao_map` is `use_ao_map`. */
  isOn = ({ property }: Connection): boolean =>
    !isVendors(property) ||
    this.number(`${plain(property)}on`, plain(property).replace(/^(tex)?/, 'use')) !== 0;

  /** The textures that show in the material's own program, and that nothing asked for. */
  unasked(): Connection[] {
    return this.#connections.filter(
      (connection) => !this.#asked.has(connection) && this.isOn(connection),
    );
  }

  #take(names: string[], nameOf: (property: string) => string): Connection[] {
    const found = names.flatMap((name) =>
      this.#connections.filter(({ property }) => nameOf(property) === name),
    );
    for (const connection of found) this.#asked.add(connection);
    return found;
  }
}
