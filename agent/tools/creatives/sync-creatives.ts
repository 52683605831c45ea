import { AdcpError } from '../../model/errors.ts';
import type { Body } from '../../model/json.ts';
import { applySync, settleSync } from '../../sales/trafficking/sync-apply.ts';
import type { SyncItem } from '../../sales/trafficking/sync-item.ts';
import { planSync } from '../../sales/trafficking/sync-plan.ts';
import type { SyncRequest } from '../../sales/trafficking/sync-plan.ts';
import { invalid } from '../invalid.ts';
import type { Call, Tool } from '../tool.ts';
import { statusIn } from './creative-view.ts';

interface Request extends SyncRequest {
  dry_run?: boolean;
  validation_mode?: 'strict' | 'lenient';
}

function assertCoherent({ creatives, creative_ids, delete_missing }: Request): void {
  if (delete_missing && creative_ids) throw invalid('delete_missing', 'cannot be combined with creative_ids');
  const ids = creatives.map(({ creative_id }) => creative_id);
  const repeat = ids.findIndex((id, index) => ids.indexOf(id) < index);
  if (repeat >= 0) throw invalid(`creatives[${repeat}].creative_id`, 'is used twice');
}

const faultOf = ({ error, assignmentErrors }: SyncItem): SyncItem['error'] =>
  error ?? assignmentErrors?.values().next().value;

/** In strict mode one fault fails every creative. Each still has its own result, so the buyer sees all the faults at once. */
function failAll(items: SyncItem[], culprit: SyncItem): SyncItem[] {
  const collateral = new AdcpError(
    'VALIDATION_ERROR',
    `Nothing was changed, because of creative ${culprit.id}.`,
    {
      suggestion: 'Correct that creative, or use validation_mode lenient.',
    },
  ).wire;
  return items.map((item) => ({
    id: item.id,
    action: 'failed',
    error: faultOf(item) ?? collateral,
    assignmentErrors: item.assignmentErrors,
  }));
}

const unlessEmpty = <T>(list: T[] | undefined): T[] | undefined => (list?.length ? list : undefined);

function report({ buyer, version }: Call, { dry_run }: Request, items: SyncItem[]): Body {
  const creatives = items.map(({ id, action, status, error, assignmentErrors, ...item }) => ({
    creative_id: id,
    action,
    status: status && statusIn(version, status),
    changes: unlessEmpty(item.changes),
    errors: error && [error],
    warnings: unlessEmpty(item.warnings),
    assigned_to: unlessEmpty(item.assignedTo),
    assignment_errors: assignmentErrors?.size
      ? Object.fromEntries(
          [...assignmentErrors].map(([packageId, { code, message }]) => [packageId, `${code}: ${message}`]),
        )
      : undefined,
  }));
  return { creatives, dry_run: dry_run || undefined, sandbox: buyer.sandbox || undefined };
}

export const syncCreatives: Tool<Request> = {
  name: 'sync_creatives',
  description:
    "Adds creatives to your library or updates them by creative_id, and can assign them to packages of your media buys. Read each creative's action and status in the answer: it serves only once it is approved and assigned.",
  writes: true,
  async run(call, request) {
    const { agent, buyer } = call;
    assertCoherent(request);
    const plan = await planSync(agent, buyer, request);
    const culprit = request.validation_mode === 'lenient' ? undefined : plan.items.find(faultOf);
    if (culprit) return report(call, request, failAll(plan.items, culprit));
    if (request.dry_run) return report(call, request, plan.items);
    if (!plan.inUse && plan.changes.length === 0)
      return call.commit(async (tx) =>
        report(call, request, (await applySync(agent, tx, buyer, plan)).items),
      );
    const applied = await call.begin((tx) => applySync(agent, tx, buyer, plan));
    return report(call, request, await settleSync(agent, buyer, applied));
  },
};
