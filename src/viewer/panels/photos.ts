// Makes maps from photographs of a sample under different lights, and shows them on a plane.
import { assumeLights } from '../../maps/photos/lights.js';
import {
  DEFAULT_ELEVATION,
  FALLOFF_MODES,
  MIN_PHOTOS,
  type PhotoMaps,
} from '../../maps/photos/options.js';
import { counted } from '../../scene/format-number.js';
import { createMaterial, createScene, createSlot, type Scene } from '../../scene/scene.js';
import { savePng } from '../saving.js';
import type { Session } from '../session.js';
import { actions, button, hint, section } from '../ui/dom.js';
import type { Files } from '../ui/files.js';
import { BITS_FIELD, bitsOf, createForm } from '../ui/form.js';
import { showNote, type Progress } from '../ui/notices.js';
import { createSlot as createDropZone } from '../ui/slot.js';
import { brief } from '../ui/text.js';
import type { PhotoFiles } from '../work/photo-files.js';
import { runTask } from '../work/run-task.js';
import { removeScratchSoon } from '../work/scratch.js';

const FIELDS = {
  elevation: {
    kind: 'number',
    placeholder: 'degrees',
    default: DEFAULT_ELEVATION,
    min: 2,
    max: 85,
    slider: [5, 85],
    label: 'Elevation',
    help: 'the angle of the lights above the sample, unless a file gives their directions',
  },
  falloff: {
    kind: 'choice',
    choices: FALLOFF_MODES,
    default: 'auto',
    label: 'Falloff',
    help: 'even out a near lamp’s falloff, or keep the shape of a rounded sample',
  },
  linear: {
    kind: 'boolean',
    default: false,
    label: 'Linear',
    help: 'the pixels have no sRGB curve',
  },
  bits: BITS_FIELD,
} as const;

/** Photographs are in the order of their names, with 2 before 10. */
function sortFiles(files: Files): PhotoFiles {
  const all = [...files.values()].sort((a, b) =>
    a.name.localeCompare(b.name, 'en', { numeric: true }),
  );
  const named = (pattern: RegExp) => all.find(({ name }) => pattern.test(name));
  const isImage = ({ name }: File) => /\.(png|jpe?g|webp|tiff?|tga|bmp|exr|hdr)$/i.test(name);
  // A folder may also hold earlier results, or a benchmark's true normals.
  const isResult = ({ name }: File) => /^(normals?(_gt)?|albedo|height)\.\w+$/i.test(name);
  const mask = named(/(^|[^a-z])mask\.\w+$/i);
  return {
    photos: all.filter((file) => isImage(file) && file !== mask && !isResult(file)),
    lights: named(/\.lp$/i) ?? named(/^(?!.*intensit).*(light|direction).*\.txt$/i),
    intensities: named(/intensit.*\.txt$/i),
    mask,
  };
}

function describe({ photos, lights, intensities, mask }: PhotoFiles): string {
  const { byName } = assumeLights(photos.map(({ name }) => name));
  const assumed = byName ? 'lit as named' : 'lit clockwise from the top';
  const extras = [lights?.name ?? assumed, intensities?.name, mask?.name].filter(Boolean);
  return [counted(photos.length, 'photograph'), ...extras].join(', ');
}

/** A rectangle that faces +Z, in the proportions of the maps. */
function planeWith({ normal, albedo, height }: PhotoMaps): Scene {
  const longer = Math.max(normal.width, normal.height);
  const x = normal.width / longer;
  const y = normal.height / longer;
  const [normalMap, diffuseMap, heightMap] = [normal, albedo, height?.image].map(
    (image) => image && createSlot(image, { wrapU: 'clamp-to-edge', wrapV: 'clamp-to-edge' }),
  );
  const plane = {
    name: 'sample',
    positions: Float32Array.of(-x, -y, 0, x, -y, 0, x, y, 0, -x, y, 0),
    normals: Float32Array.of(0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1),
    tangents: Float32Array.of(1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1),
    uvSets: [Float32Array.of(0, 1, 1, 1, 1, 0, 0, 0)],
    indices: Uint32Array.of(0, 1, 2, 0, 2, 3),
    material: createMaterial({ normalMap, diffuseMap, heightMap, specular: [0, 0, 0] }),
  };
  return createScene('Photographs', [plane]);
}

export function photosSection(session: Session): HTMLElement {
  const form = createForm('photos', FIELDS);
  let files: PhotoFiles | undefined;
  let made: PhotoMaps | undefined;

  const start = button('Make maps', () => void session.open({ name: 'Photographs', load }), {
    className: 'primary',
    disabled: true,
  });
  const saves = Object.entries({
    normal: () => made?.normal,
    albedo: () => made?.albedo,
    height: () => made?.height?.image,
  }).map(([name, imageOf]) => {
    const save = () => {
      const image = imageOf();
      if (image) void savePng(`${name}.png`, image);
    };
    return button(`Save ${name}.png`, save, { disabled: true });
  });
  const warnings = hint('');
  const zone = createDropZone({
    label: 'Photographs',
    pick: 'files',
    receive(dropped) {
      files = sortFiles(dropped);
      zone.show(describe(files));
      start.disabled = files.photos.length < MIN_PHOTOS;
    },
  });

  async function load(progress: Progress) {
    const { bits, ...values } = form.values;
    const options = { ...values, bits: bitsOf(bits), albedo: 'srgb', height: true } as const;
    const result = await runTask(
      'fromPhotos',
      { files: files ?? { photos: [] }, options },
      progress,
    ).finally(removeScratchSoon);
    made = result;
    for (const save of saves) save.disabled = false;
    warnings.textContent = result.warnings.join(' ');
    const notes = [
      result.evened && 'The lamps’ falloff was evened out.',
      `The heights span ${brief(result.height?.depth ?? 0)} of the width.`,
    ];
    showNote(notes.filter(Boolean).join('\n'));
    return { scene: planeWith(result) };
  }

  return section(
    'Maps from photographs',
    hint(
      'Three or more, lit from different sides and named above, right, below and left. A .lp file, ' +
        'lights.txt, intensities.txt and mask.png may come with them.',
    ),
    zone.element,
    ...form.elements,
    actions(start),
    warnings,
    actions(...saves),
  );
}
