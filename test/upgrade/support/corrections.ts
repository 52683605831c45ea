// Where release 0.1.0 was wrong. Each turns its answers into what they should have been.
import type { Answers } from './answers.ts';

/** Its snapshot of a flat rate on Kevel ignored the days with no delivery, and contradicted its own report. */
export function withFlatSnapshotsAsReported(answers: Answers) {
  const corrected = structuredClone(answers);
  for (const { buyer, delivery } of Object.values(corrected.buys))
    for (const [index, reported] of delivery.media_buy_deliveries[0].by_package.entries()) {
      if (reported.pricing_model !== 'flat_rate' || !buyer.packages[index].snapshot) continue;
      const { spend, impressions, pacing_index, delivery_status = 'not_delivering' } = reported;
      Object.assign(buyer.packages[index].snapshot, { spend, impressions, pacing_index, delivery_status });
    }
  return corrected;
}

/** After a new bid it shows the whole budget over that bid, and not the goal that this tree gave the ad server. */
export function withGoalsAsHeld(answers: Answers, heldGoal: (pkg: any) => number | undefined) {
  const corrected = structuredClone(answers);
  for (const buy of Object.values(corrected.buys))
    for (const [index, pkg] of buy.console.packages.entries()) {
      if (buy.buyer.packages[index].bid_price === undefined) continue;
      const goal = heldGoal(pkg);
      if (goal === undefined) delete pkg.goal;
      else pkg.goal = goal;
    }
  return corrected;
}
