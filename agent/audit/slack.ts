import { z } from 'zod';
import type { AgentConfig } from '../../crds/agent-config.ts';
import { headlineOf, summaryOf } from '../model/audit-wording.ts';
import type { StampedEntry } from '../model/audit.ts';
import { compare, formatMoney, money } from '../model/money.ts';
import type { Money } from '../model/money.ts';

const DEFAULT_LARGE_BUDGET = 10_000;
const LONGEST_TEXT = 2900;
const ANNOUNCED = [
  /^media_buy\.(created|updated|canceled|failed|drifted)$/,
  /^avails\.warning$/,
  /^creative\.(approved|rejected|suspended)$/,
  /^(approval|user|advertiser|token|violation)\./,
  /^(settings|adapter)\.updated$/,
];

const moneyShape = z.object({ amount: z.string().regex(/^\d+(\.\d{1,6}0*)?$/), currency: z.string() });

/** Slack reads `<...>` as a link or a mention. */
const escape = (text: string): string =>
  text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');

const plain = (text: string): object => ({
  type: 'plain_text',
  text: text.slice(0, LONGEST_TEXT).toWellFormed(),
  emoji: false,
});

function isAnnounced({ operation, details }: StampedEntry): boolean {
  // A decision on a creative is also recorded as the creative's own change, and one message is enough.
  if (details.kind === 'creative' && /^approval\.(approved|rejected)$/.test(operation)) return false;
  return ANNOUNCED.some((pattern) => pattern.test(operation));
}

function isLarge({ notifications }: AgentConfig, budget: Money): boolean {
  const own = notifications.slack?.largeBudgets.find(({ currency }) => currency === budget.currency);
  return compare(budget, money(own?.above ?? DEFAULT_LARGE_BUDGET, budget.currency)) > 0;
}

function linesOf(entry: StampedEntry, budget: Money | undefined): string[] {
  const { details, principal, error } = entry;
  const previous = moneyShape.safeParse(details.previousBudget).data;
  const facts = {
    Budget: budget && `${previous ? `${formatMoney(previous)} → ` : ''}${formatMoney(budget)}`,
    Advertiser: details.advertiserId,
    'Media buy': details.mediaBuyId,
    Reason: details.reason,
    Error: entry.kind === 'violation' ? undefined : error,
    By: principal.name,
  };
  const labelled = Object.entries(facts).map(
    ([label, value]) => typeof value === 'string' && `${label}: ${value}`,
  );
  return [summaryOf(entry), ...labelled].filter(
    (line) => typeof line === 'string' && line !== '',
  ) as string[];
}

/** The message for an entry, or nothing when Slack is not told of it. All that people wrote is plain text. */
export function slackMessageOf(
  config: AgentConfig,
  entry: StampedEntry,
): Record<string, unknown> | undefined {
  if (!isAnnounced(entry)) return undefined;
  const budget = moneyShape.safeParse(entry.details.budget).data;
  const large = budget && isLarge(config, budget);

  const headline = [
    entry.kind === 'violation' && `Security violation (${String(entry.details.severity)}):`,
    large && 'Large budget:',
    headlineOf(entry),
    entry.details.sandbox === true && '(sandbox)',
  ]
    .filter(Boolean)
    .join(' ');
  const body = linesOf(entry, budget).join('\n');
  const origin = (config.console.url ?? config.url)?.replace(/\/+$/, '');
  const page = entry.operation === 'approval.requested' ? 'approvals' : 'audit';
  const link = origin ? [{ type: 'mrkdwn', text: `<${escape(origin)}/admin/${page}|Open the console>` }] : [];
  return {
    text: escape(`${config.displayName}: ${headline}\n${body}`.slice(0, LONGEST_TEXT).toWellFormed()),
    mrkdwn: false,
    unfurl_links: false,
    blocks: [
      { type: 'header', text: plain(headline.slice(0, 150)) },
      { type: 'section', text: plain(body) },
      { type: 'context', elements: [plain(`${config.displayName} · ${entry.time}`), ...link] },
    ],
  };
}
