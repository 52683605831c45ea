import { BUY_ACTIONS } from '../../../crds/tenant/product-terms.ts';
import { isFinished, livePackages } from '../../model/buy.ts';
import type { BuyStatus, MediaBuy, Package } from '../../model/buy.ts';
import { AdcpError } from '../../model/errors.ts';
import type { Action, Difference } from './difference.ts';

const MODES = ['self_serve', 'conditional_self_serve', 'requires_approval'] as const;

/** AdCP 3.0's coarser actions, each with those that it stands for. */
const ROLLUPS: Record<string, Action[]> = {
  pause: ['pause'],
  resume: ['resume'],
  cancel: ['cancel'],
  update_budget: ['increase_budget', 'decrease_budget', 'reallocate_budget'],
  update_dates: ['extend_flight', 'shorten_flight', 'update_flight_dates'],
  update_packages: [
    'update_targeting',
    'update_pacing',
    'update_frequency_caps',
    'reallocate_budget',
    'remove_packages',
  ],
  add_packages: ['add_packages'],
  sync_creatives: ['replace_creative', 'update_creative_assignments', 'remove_creative'],
};

interface AllowedAction {
  action: string;
  modes: (typeof MODES)[number][];
  allowed_statuses?: BuyStatus[];
  sla?: unknown;
  terms_ref?: string;
}

export interface AvailableAction extends Pick<AllowedAction, 'sla' | 'terms_ref'> {
  action: Action;
  mode: (typeof MODES)[number];
}

type Verdict = AvailableAction | keyof typeof WHY;

/** The strictest of what the packages' products say. A product that lists no actions allows them all. */
function judge(action: Action, packages: Package[], { status, heldBySeller }: MediaBuy): Verdict {
  if (action === 'resume' && heldBySeller) return 'not_supported_on_buy';
  let verdict: AvailableAction = { action, mode: 'self_serve' };
  for (const { product } of packages) {
    const allowed = product.offer.allowed_actions as AllowedAction[] | undefined;
    if (!allowed) continue;
    const terms =
      allowed.find((entry) => entry.action === action) ??
      allowed.find((entry) => ROLLUPS[entry.action]?.includes(action));
    if (!terms) return 'not_supported_on_product';
    if (terms.allowed_statuses && !terms.allowed_statuses.includes(status)) return 'wrong_status';
    const mode = MODES.find((candidate) => terms.modes.includes(candidate)) ?? 'requires_approval';
    if (MODES.indexOf(mode) >= MODES.indexOf(verdict.mode))
      verdict = { action, mode, sla: terms.sla, terms_ref: terms.terms_ref };
  }
  return verdict;
}

export function availableActions(buy: MediaBuy): AvailableAction[] {
  if (isFinished(buy)) return [];
  const packages = livePackages(buy);
  return BUY_ACTIONS.filter((action) => action !== (buy.paused ? 'pause' : 'resume'))
    .map((action) => judge(action, packages, buy))
    .filter((verdict) => typeof verdict === 'object');
}

/** The same in AdCP 3.0's words, which clients of both versions read. */
export function validActions(available: AvailableAction[]): string[] {
  return Object.keys(ROLLUPS).filter((name) =>
    available.some(({ action }) => ROLLUPS[name]?.includes(action)),
  );
}

const WHY = {
  not_supported_on_buy: 'the seller paused it: contact them',
  not_supported_on_product: 'the product does not allow it',
  wrong_status: 'the product does not allow it in this status',
  mode_mismatch: "the product's terms need the seller to make it: contact them",
};

export function assertActionsAllowed(buy: MediaBuy, changes: Difference[]): void {
  for (const { action, packageId } of changes) {
    if (!action) continue;
    const concerned = livePackages(buy).filter(
      ({ id }) => packageId === undefined || action === 'add_packages' || id === packageId,
    );
    const held = action === 'resume' && packageId !== undefined && concerned[0]?.heldBySeller;
    const verdict = held ? 'not_supported_on_buy' : judge(action, concerned, buy);
    if (typeof verdict === 'object' && verdict.mode !== 'requires_approval') continue;
    const reason = typeof verdict === 'object' ? 'mode_mismatch' : verdict;
    throw new AdcpError('ACTION_NOT_ALLOWED', `${action} is refused, because ${WHY[reason]}.`, {
      recovery: reason === 'not_supported_on_product' ? 'terminal' : 'correctable',
      details: { attempted_action: action, reason, currently_available_actions: availableActions(buy) },
    });
  }
}
