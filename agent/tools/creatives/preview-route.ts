import { Router } from 'express';
import type { Agent } from '../../agent.ts';
import { PREVIEW_PATH } from '../../sales/creatives/preview-pages.ts';
import { PREVIEW_SANDBOX } from '../../sales/creatives/preview.ts';
import { selectPreview } from '../../store/creative-previews.ts';

/** `sandbox` gives the page an origin of its own, even when it is opened outside a frame. */
const PREVIEW_HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  'content-security-policy': `sandbox ${PREVIEW_SANDBOX}`,
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  'x-robots-tag': 'noindex',
  'cache-control': 'no-store',
};

/** Takes no token, because a browser opens it: the unguessable URL is the permission. */
export function previewRouter(agent: Agent): Router {
  return Router().get(new RegExp(`^${PREVIEW_PATH}/([\\w-]{32})$`), async (request, response) => {
    try {
      const html = await selectPreview(agent.db, String(request.params[0]));
      if (html) response.set(PREVIEW_HEADERS).send(html);
      else response.status(404).type('text').send('This preview has expired, or never was.');
    } catch (err) {
      agent.log.error({ err }, 'A preview could not be read.');
      response.status(503).type('text').send('Try again shortly.');
    }
  });
}
