import type { Agent } from '../../agent.ts';
import { isFinished, livePackages } from '../../model/buy.ts';
import type { MediaBuy, Package } from '../../model/buy.ts';
import { AdcpError, unsupported } from '../../model/errors.ts';
import { sameJson } from '../../model/json.ts';
import { assertActionsAllowed } from '../buys/actions.ts';
import type { Change } from '../buys/change.ts';
import { differences } from '../buys/difference.ts';
import { checkRequestedMetrics } from '../delivery/requested-metrics.ts';
import { checkBid, checkBudget, checkDailySpend } from './budget.ts';
import { checkFlight, checkWithin } from './flight.ts';
import { checkGoals } from './goals.ts';
import { checkMeasurement } from './measurement.ts';
import { checkSize } from './size.ts';
import { checkTargeting } from './targeting.ts';

/** Only what changed is judged, so that a limit tightened since the sale never stops a buyer from pausing. */
function checkPackage(
  { config, adapter }: Agent,
  was: Package | undefined,
  is: Package,
  prefix: string,
): void {
  const changed = (...fields: (keyof Package)[]): boolean =>
    !was || fields.some((field) => !sameJson(was[field], is[field]));
  const { capabilities } = adapter;
  if (!was && !capabilities.pricingModels.includes(is.pricing.pricing_model)) {
    throw unsupported(
      `${prefix}pricing_option_id`,
      `is priced by ${is.pricing.pricing_model}, which this ad server cannot deliver`,
    );
  }
  if (changed('bid')) checkBid(is, prefix);
  if (changed('budget', 'bid', 'impressions')) checkBudget(config, is, prefix);
  if (changed('budget', 'startTime', 'endTime')) checkDailySpend(config, is, prefix);
  if (changed('targeting')) checkTargeting(capabilities, is, prefix);
  if (changed('terms')) checkGoals(capabilities, is, prefix);
  if (!was) checkMeasurement(is, prefix);
}

/** Every rule on the state of a buy. It runs when a change is asked for, and again when the change's turn comes. */
export function enforceRules(agent: Agent, change: Change, was: MediaBuy, is: MediaBuy): void {
  const isNew = was.revision === 0;
  for (const { pkg, field } of change.edit.newPackages ?? []) {
    if (pkg.budget.currency === is.currency) continue;
    throw new AdcpError(
      'INVALID_REQUEST',
      `The media buy is in ${is.currency}, but this pricing option is in ${pkg.budget.currency}. One buy has one currency.`,
      { field: `${field}.pricing_option_id` },
    );
  }
  if (change.by === 'buyer' && !isNew) assertActionsAllowed(was, differences(was, is));
  if (isFinished(is)) return;
  if (change.edit.reportingWebhook && !agent.adapter.capabilities.webhooks)
    throw unsupported('reporting_webhook');
  if (change.edit.reportingWebhook) checkRequestedMetrics(is);
  if (change.version) checkSize(was, is);
  const times = { askedAt: change.askedAt, now: change.at };
  checkFlight(isNew ? undefined : was, is, '', times);
  const fields = new Map([
    ...(change.edit.packages ?? []).map(({ packageId, field }) => [packageId, field] as const),
    ...(change.edit.newPackages ?? []).map(({ pkg, field }) => [pkg.id, field] as const),
  ]);
  for (const pkg of livePackages(is)) {
    const before = was.packages.find(({ id }) => id === pkg.id);
    const prefix = fields.has(pkg.id) ? `${fields.get(pkg.id)}.` : '';
    checkFlight(before, pkg, prefix, times);
    checkWithin(pkg, is, prefix);
    checkPackage(agent, before, pkg, prefix);
  }
}
