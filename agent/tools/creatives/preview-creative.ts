import type { Agent } from '../../agent.ts';
import { AdcpError, unsupported } from '../../model/errors.ts';
import type { FormatId } from '../../model/formats/format-id.ts';
import type { Manifest } from '../../model/formats/manifest.ts';
import { newId } from '../../model/ids.ts';
import type { Body } from '../../model/json.ts';
import { PreviewPages } from '../../sales/creatives/preview-pages.ts';
import { PREVIEW_SANDBOX, renderPreview } from '../../sales/creatives/preview.ts';
import { checkManifest } from '../../sales/formats/check-manifest.ts';
import type { Tool } from '../tool.ts';

interface Single {
  creative_manifest: Manifest & { creative_id?: unknown };
  format_id?: FormatId;
  inputs?: { name: string; macros?: Record<string, string>; context_description?: string }[];
  output_format?: 'url' | 'html';
  template_id?: string;
}

type Request = Single & { request_type: 'single' | 'batch' | 'variant'; requests?: Single[] };

const MOST_INPUTS = 20;

/** `prefix` is the path of the request, with its final dot. */
function preview(agent: Agent, pages: PreviewPages, request: Single, prefix: string): Body {
  const {
    creative_manifest: sent,
    format_id,
    inputs = [{ name: 'Default' }],
    output_format = 'url',
  } = request;
  if (request.template_id) throw unsupported(`${prefix}template_id`);
  if (inputs.length > MOST_INPUTS)
    throw new AdcpError('INVALID_REQUEST', `A preview takes at most ${MOST_INPUTS} inputs.`, {
      field: `${prefix}inputs`,
    });
  const manifest = format_id ? { assets: sent.assets, format_id } : sent;
  const { width, height } = checkManifest(manifest, `${prefix}creative_manifest`).format;
  const previews = inputs.map((input) => {
    const html = renderPreview(manifest, input.macros);
    const render = {
      render_id: 'primary',
      role: 'primary',
      output_format,
      ...(output_format === 'url'
        ? { preview_url: pages.add(agent, html) }
        : { preview_html: pages.inline(html) }),
      dimensions: width && height ? { width, height } : undefined,
      embedding: { recommended_sandbox: PREVIEW_SANDBOX },
    };
    return { preview_id: newId('prv'), renders: [render], input };
  });
  return { previews, expires_at: pages.expiresAt.toISOString() };
}

function previewInBatch(agent: Agent, pages: PreviewPages, request: Single, index: number): Body {
  const { creative_id: id } = request.creative_manifest;
  const creative_id = typeof id === 'string' ? id : `requests[${index}]`;
  try {
    return { success: true, creative_id, response: preview(agent, pages, request, `requests[${index}].`) };
  } catch (error) {
    if (!(error instanceof AdcpError)) throw error;
    return { success: false, creative_id, errors: [error.wire] };
  }
}

export const previewCreative: Tool<Request> = {
  name: 'preview_creative',
  description:
    'Renders a creative manifest, or a batch of them, as a page at a URL or as HTML. Adds nothing to the library.',
  writes: false,
  async run({ agent, buyer }, request) {
    const { request_type, requests = [], output_format, template_id } = request;
    if (request_type === 'variant')
      throw new AdcpError(
        'UNSUPPORTED_FEATURE',
        'Creatives are served as they are, so they have no variants.',
        {
          field: 'request_type',
        },
      );
    const pages = new PreviewPages();
    const answer =
      request_type === 'single'
        ? preview(agent, pages, request, '')
        : {
            results: requests.map((each, index) =>
              previewInBatch(agent, pages, { output_format, template_id, ...each }, index),
            ),
          };
    await pages.publish(agent, buyer);
    return { response_type: request_type, ...answer };
  },
};
