// What a bundler cannot see: code that was compiled or bundled into a package before it was published, and the terms
// of packages that come with no licence file. Check a package's entry here when it is updated.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'

/** A published bundle keeps no list of its parts, but esbuild names each in the unminified one beside it. */
function packagesNamedIn(path) {
  const comments = readFileSync(path, 'utf8').matchAll(/^ *\/\/ .*node_modules\/((?:@[^/]+\/)?[^/]+)\//gm)
  const names = Array.from(comments, ([, name]) => name)
  if (!names.length) throw new Error(`${path} no longer names the packages that are bundled into it.`)
  return names
}

const EMSCRIPTEN = ['Emscripten', 'musl']

/** By package, given its folder: the installed packages, or entries of `TERMS`, that are inside it. */
export const INNER_WORKS = {
  '@wasm-audio-decoders/common': () => ['puff'],
  '@wasm-audio-decoders/ogg-vorbis': () => ['libvorbis', 'libogg', ...EMSCRIPTEN],
  '@zip.js/zip.js': () => ['zlib', ...EMSCRIPTEN],
  'mpg123-decoder': () => ['mpg123', ...EMSCRIPTEN],
  'opus-decoder': () => ['libopus', ...EMSCRIPTEN],
  'wasm-media-encoders': () => ['LAME', ...EMSCRIPTEN],
  mqtt: (folder) => [
    ...packagesNamedIn(join(folder, 'dist/mqtt.js')),
    // In @jspm/core's Buffer, and in the text of worker-timers' worker.
    ...['base64-js', 'ieee754', 'worker-factory', 'worker-timers-worker'],
  ],
}

const DECODERS = {
  licence: 'MIT',
  source: 'https://github.com/eshaz/wasm-audio-decoders',
  copyright: 'Copyright 2021-2025 Ethan Halsall',
  text: 'MIT',
}

/** Works with no licence file in node_modules. `text` names a file in ./texts. */
export const TERMS = {
  '@wasm-audio-decoders/common': DECODERS,
  '@wasm-audio-decoders/ogg-vorbis': DECODERS,
  'mpg123-decoder': DECODERS,
  'opus-decoder': DECODERS,
  '@jspm/core': {
    licence: 'Apache-2.0 AND MIT',
    source: 'https://github.com/jspm/jspm-core',
    text: 'jspm-core',
  },
  'esbuild-plugin-polyfill-node': {
    licence: 'MIT',
    source: 'https://github.com/cyco130/esbuild-plugin-polyfill-node',
    copyright: 'Copyright 2022 Fatih Aygün',
    text: 'MIT',
  },
  Emscripten: {
    licence: 'MIT',
    source: 'https://emscripten.org',
    copyright: 'Copyright (c) 2010-2014 Emscripten authors, see AUTHORS file.',
    text: 'MIT',
  },
  LAME: {
    licence: 'LGPL-2.0-or-later',
    source: 'https://lame.sourceforge.io',
    copyright: 'Copyright (c) 1999-2007 The LAME Project, and its authors',
    text: 'LGPL-2.0',
  },
  libogg: {
    licence: 'BSD-3-Clause',
    source: 'https://xiph.org/ogg',
    copyright: 'Copyright (c) 1994-2020, Xiph.org Foundation',
    text: 'xiph',
  },
  libopus: {
    licence: 'BSD-3-Clause',
    source: 'https://opus-codec.org',
    copyright: `Copyright 2001-2018 Xiph.Org, Skype Limited, Octasic, Jean-Marc Valin, Timothy B. Terriberry,
CSIRO, Gregory Maxwell, Mark Borgerding, Erik de Castro Lopo`,
    text: 'opus',
  },
  libvorbis: {
    licence: 'BSD-3-Clause',
    source: 'https://xiph.org/vorbis',
    copyright: 'Copyright (c) 2002-2020, Xiph.org Foundation',
    text: 'xiph',
  },
  mpg123: {
    licence: 'LGPL-2.1',
    source: 'https://www.mpg123.de',
    copyright: 'Copyright (c) 1995-2021 by the mpg123 project',
    text: 'LGPL-2.1',
  },
  musl: {
    licence: 'MIT',
    source: 'https://musl.libc.org',
    copyright: 'Copyright (c) Rich Felker, et al.',
    text: 'MIT',
  },
  puff: {
    licence: 'Zlib',
    source: 'https://github.com/madler/zlib/tree/master/contrib/puff',
    copyright: 'Copyright (C) 2002-2013 Mark Adler',
    text: 'Zlib',
  },
  zlib: {
    licence: 'Zlib',
    source: 'https://zlib.net',
    copyright: 'Copyright (C) 1995-2022 Jean-loup Gailly and Mark Adler',
    text: 'Zlib',
  },
}
