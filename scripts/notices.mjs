// The licences of other people's code that the build copies into dist/.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const packageFile = (path) => readFileSync(join('node_modules', path), 'utf8').trim();

const APACHE = 'Licensed under the Apache License 2.0, whose text is under @jsquash/jpeg.';

/** What the WebAssembly codecs are built from. Not all of their packages carry its licence. */
const codecNotices = () => [
  ['@jsquash/jpeg and @jsquash/webp', packageFile('@jsquash/jpeg/LICENSE')],
  ['MozJPEG', packageFile('@jsquash/jpeg/codec/LICENSE.codec.md')],
  ['libwebp', packageFile('@jsquash/webp/codec/LICENSE.codec.md')],
  ['Draco decoder and encoder', `Copyright The Draco Authors.\n${APACHE}`],
  [
    'Basis Universal transcoder, and its encoder as built by ktx2-encoder',
    `Copyright Binomial LLC.\n${APACHE}`,
  ],
  [
    'Zstandard, in Basis Universal',
    'Copyright Yann Collet and Facebook, Inc.\n' +
      'Licensed under the three-clause BSD licence, whose terms are under libwebp.',
  ],
  ['The decoder of jpeg-js', `Copyright 2011 notmasteryet.\n${APACHE}`],
];

function packageNotice(name) {
  const file = readdirSync(join('node_modules', name)).find((each) => /^licen[cs]e/i.test(each));
  if (!file) throw new Error(`${name} is bundled, but has no licence file to ship`);
  return [name, packageFile(join(name, file))];
}

/** @param metafiles From esbuild, which lists every file that it bundled. */
export function thirdPartyNotices(metafiles) {
  const bundled = metafiles
    .flatMap((metafile) => Object.keys(metafile.inputs))
    .flatMap((path) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? []);
  const notices = [...[...new Set(bundled)].sort().map(packageNotice), ...codecNotices()];
  return notices
    .map(([name, text]) => `${name}\n${'='.repeat(name.length)}\n\n${text}\n`)
    .join('\n\n');
}
