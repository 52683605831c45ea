// Exclusivity, capacity and credit. Each test is one that any fair way of counting must pass.
import { dayIn, piecesOf, spoken, ZONES } from '../days.ts';
import { POOL, productOf } from '../settings.ts';
import { isOver, justDone, packagesOf, sum } from '../story.ts';
import type { Package, Story } from '../story.ts';
import { committed, figure, owed, roundingOf } from './owed.ts';
import type { Check } from './owed.ts';

const isReal = (story: Story, { adapter, dryRun }: Package['buy']) => adapter === story.adapter && !dryRun;

/** Those that hold inventory by the agent's own decision. */
const holdersOf = (story: Story) =>
  packagesOf(story).filter(
    ({ buy, shown, overridden }) =>
      isReal(story, buy) &&
      !isOver(buy.status) &&
      shown.state !== 'canceled' &&
      shown.end > story.now &&
      !overridden,
  );

const stockOf = ({ productId }: Package) =>
  productOf(productId).capacity === 'pool' ? 'the pool' : productId;

export const AVAILS: Record<string, Check> = {
  *'An exclusive product is sold to one advertiser at a time'(story) {
    const holders = holdersOf(story).filter(({ productId }) => productOf(productId).exclusive);
    for (const a of holders)
      for (const b of holders) {
        const from = Math.max(a.shown.start, b.shown.start, story.now);
        if (a.buy.buyer.advertiser < b.buy.buyer.advertiser && from < Math.min(a.shown.end, b.shown.end))
          yield `${a.label} and ${b.label} both have it at ${spoken(from)}`;
      }
  },

  *'No capacity is oversold'(story) {
    if (!story.hasLimits || justDone(story).length === 0) return;
    const holders = holdersOf(story).filter(({ productId }) => productOf(productId).capacity);
    for (const [stock, group] of Map.groupBy(holders, stockOf)) {
      const { capacity } = productOf(group[0]!.productId);
      const { impressions, per } = capacity === 'pool' ? POOL : capacity!;
      for (const [from, to] of group.flatMap((a) =>
        group.map((b) => [a.shown.start, b.shown.end] as const),
      )) {
        const within = group.filter(({ shown }) => shown.start >= from && shown.end <= to);
        const sold = sum(
          within.map((pkg) =>
            Math.min(pkg.shown.goal ?? 0, ((pkg.shown.budget - owed(story, pkg)[1]) * 1000) / pkg.shown.rate),
          ),
        );
        const periods = ZONES.map(
          (zone) =>
            new Set(piecesOf(from, to).map(([at]) => dayIn(zone, at).slice(0, per === 'Day' ? 10 : 7))).size,
        );
        const room = impressions * Math.max(...periods);
        if (sold > room + within.length)
          yield `${String(within.map(({ label }) => label))} have ${Math.round(sold)} to go on ${stock}, which holds ${room}`;
      }
    }
  },

  *'No credit limit is passed'(story) {
    const { advertisers, creditLimit } = story.settings;
    const buys = story.buys.filter((buy) => advertisers.includes(buy.buyer.advertiser) && isReal(story, buy));
    const grew = buys.some(
      (buy) =>
        justDone(story, buy).length > 0 &&
        committed(story, buy).now > committed(story, buy).before + roundingOf(story),
    );
    const isExcused = buys.some(({ packages }) =>
      packages.some(({ overridden, lateUnits }) => overridden || lateUnits > 0),
    );
    if (!story.hasLimits || !grew || isExcused) return;
    const total = sum(buys.map((buy) => committed(story, buy).now));
    if (total > creditLimit + roundingOf(story))
      yield `${figure(total)} is committed, with a limit of ${creditLimit}`;
  },
};
