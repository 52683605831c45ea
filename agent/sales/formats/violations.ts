import type { KeyedAsset } from '../../model/formats/assets.ts';
import { assetsIn, CANONICAL_SLOTS, mainAssetOf } from '../../model/formats/slots.ts';
import type { AssetSlot } from '../../model/formats/slots.ts';
import type { Declaration, FormatParams } from './declaration.ts';

/** As validate_input reports it. `field` is a path within the creative. */
export interface Violation {
  rule: string;
  field: string;
  expected: string;
  predicted: string;
}

/** Encoders miss a nominal length by a few frames. */
const DURATION_TOLERANCE_MS = 500;

const within = (value: number, min?: number | null, max?: number | null): boolean =>
  value >= (min ?? 0) && value <= (max ?? Infinity);

const span = (min?: number | null, max?: number | null): string =>
  min === max ? `${min ?? 'any'}` : `${min ?? 0}..${max ?? 'any'}`;

function* slotViolations(slot: AssetSlot, assets: KeyedAsset[], params: FormatParams): Generator<Violation> {
  const { asset_group_id: id, asset_type: type, min, max } = slot;
  const [found, field] = [assetsIn(slot, assets), `assets.${id}`];
  if (found.length === 0 && slot.required)
    yield { rule: 'required_slot', field, expected: `an asset of type ${type}`, predicted: 'missing' };
  if (found.length > 0 && !within(found.length, min, max))
    yield { rule: 'slot_count', field, expected: `${span(min, max)} assets`, predicted: `${found.length}` };
  const longest = slot.max_chars ?? (params[`${id}_max_chars`] as number | undefined) ?? Infinity;
  const allowed = params[`${id}_values`] as string[] | undefined;
  for (const { content = '', path } of found) {
    const { length } = Array.from(content);
    if (length > longest)
      yield { rule: 'max_chars', field: path, expected: `${longest} characters`, predicted: `${length}` };
    if (allowed && !allowed.includes(content))
      yield { rule: 'allowed_values', field: path, expected: allowed.join(' or '), predicted: content };
  }
}

function* sizeViolations({ width, height, path }: KeyedAsset, params: FormatParams): Generator<Violation> {
  if (!width || !height) return;
  const ranges = (params.sizes ?? [params]).map((size) => ({
    wide: [size.width ?? params.min_width, size.width ?? params.max_width] as const,
    high: [size.height ?? params.min_height, size.height ?? params.max_height] as const,
  }));
  const predicted = `${width}x${height}`;
  if (!ranges.some(({ wide, high }) => within(width, ...wide) && within(height, ...high))) {
    const expected = ranges.map(({ wide, high }) => `${span(...wide)}x${span(...high)}`).join(' or ');
    yield { rule: 'dimensions', field: path, expected, predicted };
  }
  const ratio = params.aspect_ratio as string | undefined;
  const [across, down] = ratio?.split(':').map(Number) ?? [];
  if (ratio && across && down && Math.abs(width / height / (across / down) - 1) > 0.01)
    yield { rule: 'aspect_ratio', field: path, expected: ratio, predicted };
}

function* durationViolations(asset: KeyedAsset, params: FormatParams): Generator<Violation> {
  const { duration_ms_exact: exact, duration_ms_range: range = [null, null] } = params;
  const length = asset.duration_ms;
  if (!length) return;
  if (exact ? Math.abs(length - exact) < DURATION_TOLERANCE_MS : within(length, ...range)) return;
  const expected = `${exact ?? span(...range)} ms`;
  yield { rule: 'duration', field: asset.path, expected, predicted: `${length} ms` };
}

function* fileViolations(asset: KeyedAsset, params: FormatParams): Generator<Violation> {
  const allowed = (params.image_formats ?? params.containers) as string[] | undefined;
  const extension = /\.(\w{3,4})$/.exec(URL.parse(asset.url ?? '')?.pathname ?? '')?.[1];
  const type = (asset.format ?? asset.container_format ?? extension) as string | undefined;
  const plain = (name: string): string => name.toLowerCase().replace('jpeg', 'jpg');
  if (allowed && typeof type === 'string' && !allowed.map(plain).includes(plain(type)))
    yield { rule: 'file_format', field: asset.path, expected: allowed.join(' or '), predicted: type };
}

/** These URLs end up in pages, where `javascript:` would be code. */
function* urlViolations(assets: KeyedAsset[], { ssl_required }: FormatParams): Generator<Violation> {
  const [scheme, expected] = ssl_required ? [/^https:\/\/./i, 'https'] : [/^https?:\/\/./i, 'http or https'];
  for (const { url, path } of assets)
    if (url !== undefined && (typeof url !== 'string' || !scheme.test(url)))
      yield {
        rule: ssl_required ? 'ssl_required' : 'url_scheme',
        field: `${path}.url`,
        expected: `an ${expected} URL`,
        predicted: 'another kind',
      };
}

/** Judges what the assets say of themselves. No file is fetched. */
export function violationsOf(assets: KeyedAsset[], { format_kind, params }: Declaration): Violation[] {
  const slots = params.slots ?? CANONICAL_SLOTS.get(format_kind) ?? [];
  const main = mainAssetOf(format_kind, assets, params);
  return [
    ...slots.flatMap((slot) => [...slotViolations(slot, assets, params)]),
    ...(main ? [sizeViolations, durationViolations, fileViolations] : []).flatMap((check) => [
      ...check(main as KeyedAsset, params),
    ]),
    ...urlViolations(assets, params),
  ];
}
