// Loaded with --import, to change one expression of one source file as Node reads it.
import { registerHooks } from 'node:module';

const { file, from, to } = Object.fromEntries(new URL(import.meta.url).searchParams) as Record<
  'file' | 'from' | 'to',
  string
>;

registerHooks({
  load(url, context, nextLoad) {
    const loaded = nextLoad(url, context);
    if (!url.endsWith(file)) return loaded;
    const source = Buffer.from(loaded.source as Uint8Array).toString();
    if (!source.includes(from)) throw new Error(`${file} no longer holds ${from}.`);
    return { ...loaded, source: source.replace(from, to) };
  },
});
