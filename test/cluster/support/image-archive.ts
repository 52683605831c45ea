import { execFileSync } from 'node:child_process';
import { hash } from 'node:crypto';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

export interface Image {
  name: string;
  layers: string[];
  config: { User: string; Entrypoint: string[]; Env: string[]; WorkingDir?: string };
}

/** By its path in the image: a file or folder to copy, or a file's text. */
export type Files = Record<string, { from: string } | string>;

/** The shared libraries that programs need, at the paths where the loader looks for them. */
export function librariesOf(...programs: string[]): Files {
  const paths = execFileSync('ldd', programs, { encoding: 'utf8' }).match(/(?<=\s)\/\S+(?= \()/g) ?? [];
  return Object.fromEntries(paths.map((path) => [path, { from: path }]));
}

/** An archive as `docker save` writes it, which containerd, kind and Docker all load. */
export class ImageArchive {
  readonly #folder = mkdtempSync(join(tmpdir(), 'avails-image-'));
  readonly #manifest: object[] = [];

  /** Returns the layer's digest. */
  layer(files: Files) {
    const [root, tar] = [join(this.#folder, 'root'), join(this.#folder, 'layer')];
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(dirname(join(root, path)), { recursive: true });
      if (typeof content === 'string') writeFileSync(join(root, path), content, { mode: 0o755 });
      else execFileSync('cp', ['-RLT', content.from, join(root, path)]);
    }
    const neutral = [
      '--owner=0',
      '--group=0',
      '--numeric-owner',
      '--mode=go=u-w',
      '--mtime=@0',
      '--sort=name',
    ];
    execFileSync('tar', [...neutral, '-C', root, '-cf', tar, ...readdirSync(root)]);
    rmSync(root, { recursive: true });
    const digest = hash('sha256', readFileSync(tar));
    renameSync(tar, join(this.#folder, `${digest}.tar`));
    return digest;
  }

  add({ name, layers, config }: Image) {
    const json = JSON.stringify({
      architecture: process.arch === 'x64' ? 'amd64' : process.arch,
      os: 'linux',
      config: { ...config, Labels: { 'org.opencontainers.image.ref.name': name } },
      rootfs: { type: 'layers', diff_ids: layers.map((digest) => `sha256:${digest}`) },
    });
    const file = `${hash('sha256', json)}.json`;
    writeFileSync(join(this.#folder, file), json);
    this.#manifest.push({ Config: file, RepoTags: [name], Layers: layers.map((digest) => `${digest}.tar`) });
  }

  write(path: string) {
    writeFileSync(join(this.#folder, 'manifest.json'), JSON.stringify(this.#manifest));
    execFileSync('tar', ['-C', this.#folder, '-cf', path, ...readdirSync(this.#folder)]);
  }

  [Symbol.dispose]() {
    rmSync(this.#folder, { recursive: true });
  }
}
