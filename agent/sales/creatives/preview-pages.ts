import { randomBytes } from 'node:crypto';
import type { Agent } from '../../agent.ts';
import type { JobKind } from '../../jobs/job.ts';
import type { Buyer } from '../../model/buyer.ts';
import { AdcpError } from '../../model/errors.ts';
import { deleteExpiredPreviews, insertPreviews } from '../../store/creative-previews.ts';
import { transaction } from '../../store/database.ts';

export const PREVIEW_PATH = '/previews';

const LIFETIME_MS = 24 * 3_600_000;
const MIB = 1024 * 1024;
const MOST_BYTES = 16 * MIB;

/** The pages of one call. Each has its URL at once, and they are stored together. */
export class PreviewPages {
  readonly expiresAt = new Date(Date.now() + LIFETIME_MS);
  readonly #pages: { token: string; html: string }[] = [];
  #bytes = 0;

  /** Counts a page that goes into the answer itself. Many variants of a large creative add up. */
  inline(html: string): string {
    this.#bytes += Buffer.byteLength(html);
    if (this.#bytes > MOST_BYTES)
      throw new AdcpError(
        'INVALID_REQUEST',
        `One call can render at most ${MOST_BYTES / MIB} MiB of previews.`,
      );
    return html;
  }

  add(agent: Agent, html: string): string {
    const token = randomBytes(24).toString('base64url');
    this.#pages.push({ token, html: this.inline(html) });
    return `${agent.url}${PREVIEW_PATH}/${token}`;
  }

  async publish(agent: Agent, { advertiser }: Buyer): Promise<void> {
    if (this.#pages.length === 0) return;
    await transaction(agent.db, async (tx) => {
      if ((await insertPreviews(tx, advertiser.id, this.#pages, this.expiresAt)) <= MOST_BYTES) return;
      throw new AdcpError(
        'RATE_LIMITED',
        `An advertiser can have ${MOST_BYTES / MIB} MiB of previews at URLs.`,
        {
          retry_after: 3600,
          suggestion: 'Ask for output_format html, which stores nothing.',
        },
      );
    });
  }
}

export const forgetPreviews: JobKind = {
  name: 'forget-previews',
  everySeconds: () => 3600,
  run: (agent) => deleteExpiredPreviews(agent.db),
};
