import { AdcpError } from '../../model/errors.ts';
import { listFormats } from '../../sales/catalogue/format-list.ts';
import type { FormatScope } from '../../sales/catalogue/format-list.ts';
import { asOfVersion30 } from '../../sales/formats/definition.ts';
import { passesFilter } from '../../sales/formats/filter.ts';
import type { FormatFilter } from '../../sales/formats/filter.ts';
import { pageAnswer, readOffsetPage } from '../page.ts';
import type { PageRequest } from '../page.ts';
import type { Tool } from '../tool.ts';

const INCOMPLETE = new AdcpError(
  'SERVICE_UNAVAILABLE',
  "The ad server's own formats could not be read. The products' formats and the standard ones are all here.",
).wire;

export const listCreativeFormats: Tool<FormatScope & FormatFilter & { pagination?: PageRequest }> = {
  name: 'list_creative_formats',
  description:
    "Lists the creative formats that this seller takes, with the assets that each needs. Pass a product's format_ids to learn what to send to sync_creatives.",
  writes: false,
  async run({ agent, buyer, version }, request) {
    const { size, offset } = readOffsetPage(request.pagination);
    const { formats, incomplete } = await listFormats(agent, buyer, request);
    const matching = formats.filter((format) => passesFilter(format, request));
    const [page, end] = [matching.slice(offset, offset + size), offset + size];
    return {
      formats: version === '3.0' ? page.map(asOfVersion30) : page,
      source: request.publisher_domain && 'agent_derived',
      pagination: pageAnswer(end < matching.length ? end : undefined, matching.length),
      errors: incomplete ? [INCOMPLETE] : undefined,
      sandbox: buyer.sandbox || undefined,
    };
  },
};
