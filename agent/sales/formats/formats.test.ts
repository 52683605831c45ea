import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { FORMAT_KINDS } from '../../../crds/tenant/product.ts';
import type { FormatSpec } from '../../../crds/tenant/product.ts';
import { assertSchema, readSchema } from '../../../test/support/adcp-schemas.ts';
import type { Agent } from '../../agent.ts';
import { formatSpecOf, idOf, parseFormatId } from '../../model/formats/format-id.ts';
import { CANONICAL_SLOTS } from '../../model/formats/slots.ts';
import { formatDivergence, formatsOfOffer, offerFormats } from './declaration.ts';
import { selectFormats } from './selection.ts';

const agent = { url: 'https://sales.example' } as Agent;
const standard = (id: string, more = {}) => ({
  agent_url: 'https://creative.adcontextprotocol.org/',
  id,
  ...more,
});

const MREC: FormatSpec = { kind: 'image', width: 300, height: 250 };
const LEADERBOARD: FormatSpec = { kind: 'image', width: 728, height: 90 };
const formats = [MREC, LEADERBOARD];
const product: any = { formats, offer: { product_id: 'home', ...offerFormats(agent, formats) } };
const select = (selection: object) => selectFormats(agent, product, selection, 'packages[0]');

test.each([
  ['display_300x250', MREC],
  ['display_300x250_image', MREC],
  ['display_728x90_html', { ...LEADERBOARD, kind: 'html5' }],
  ['display_js', { kind: 'display_tag' }],
  ['video_standard_30s', { kind: 'video_hosted', durationSeconds: 30 }],
  ['video_16x9_30s', { kind: 'video_hosted', durationSeconds: 30 }],
  ['video_vast_30s', { kind: 'video_vast', durationSeconds: 30 }],
  ['video_640x360_vast', { kind: 'video_vast', width: 640, height: 360 }],
  ['audio_standard_15s', { kind: 'audio_hosted', durationSeconds: 15 }],
  ['native_standard', { kind: 'native_in_feed' }],
  ['display_300x250_generative', undefined],
  ['constructor', undefined],
])('[format.known-ids] %s is understood without a network', (id, format) => {
  expect(parseFormatId({ id })).toEqual(format);
});

test('[format.offered-both-ways] every format reads back from its id and from its option', async () => {
  const measure = (max: number) => fc.option(fc.integer({ min: 1, max }), { nil: undefined });
  const specs = fc.record({
    kind: fc.constantFrom(...FORMAT_KINDS),
    width: measure(20_000),
    height: measure(20_000),
    durationSeconds: measure(3600),
  });
  const holds = fc.asyncProperty(specs, async (spec) => {
    const format = formatSpecOf(spec.kind, spec);
    const offer = offerFormats(agent, [format]);
    expect(parseFormatId({ id: idOf(format) })).toEqual(format);
    expect(formatsOfOffer(offer)).toEqual([format]);
    expect(formatDivergence(offer)).toBeUndefined();
    await assertSchema('core/product-format-declaration.json', offer.format_options[0]);
  });
  await fc.assert(holds, { seed: 1 });
});

test.each([...CANONICAL_SLOTS])(
  '[format.canonical-slots] %s requires what the spec requires',
  (kind, slots) => {
    const required = (all: any[]) =>
      all
        .filter((slot) => slot.required)
        .map(({ asset_group_id, asset_type, min, max }) => [asset_group_id, asset_type, min, max]);
    expect(required(slots)).toEqual(
      required(readSchema(`formats/canonical/${kind}.json`).properties.slots.default),
    );
  },
);

test.each([
  [{}, formats],
  [{ format_ids: [standard('display_300x250')] }, [MREC]],
  [{ format_ids: [standard('display_image', { width: 728, height: 90 })] }, [LEADERBOARD]],
  [{ format_kind: 'image', params: { width: 300, height: 250 } }, [MREC]],
  [
    {
      format_option_refs: [{ scope: 'product', format_option_id: 'display_728x90_image' }],
      format_ids: [standard('video_30s')],
    },
    [LEADERBOARD],
  ],
])('[format.package-selection] %j selects', (selection, selected) => {
  expect(select(selection)).toEqual(selected);
});

test.each([
  [{ format_ids: [standard('display_300x250'), standard('display_320x50')] }, 'format_ids[1]'],
  [{ format_ids: [standard('display_300x250_html')] }, 'format_ids[0]'],
  [{ format_ids: [standard('display_image')] }, 'format_ids[0]'],
  [{ format_kind: 'image' }, 'format_kind'],
  [
    { format_kind: 'image', params: { width: 300, height: 250, image_formats: ['png'] } },
    'params.image_formats',
  ],
  [{ format_option_refs: [{ scope: 'product', format_option_id: 'other' }] }, 'format_option_refs[0]'],
])('[format.package-selection] %j is refused by name', (selection, field) => {
  const wire = expect.objectContaining({ code: 'UNSUPPORTED_FEATURE', field: `packages[0].${field}` });
  expect(() => select(selection)).toThrow(expect.objectContaining({ wire }));
});
