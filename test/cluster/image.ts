// Packs the built product as localhost/avails:test, without Docker, and prints the archive's path.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { ImageArchive } from './support/image-archive.ts';
import { productImage, ROOT } from './support/images.ts';

const path = join(ROOT, 'test-results/avails-image.tar');
mkdirSync(join(path, '..'), { recursive: true });
using archive = new ImageArchive();
archive.add(productImage(archive));
archive.write(path);
console.log(path);
