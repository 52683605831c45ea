// A retry can be refused before its turn: its start has passed, say, or its first try has taken the inventory.
// Its buyer would take that to mean that nothing was booked, and book again.
import { useAdServerFor } from '../../ad-server.ts';
import type { MediaBuy } from '../../model/buy.ts';
import { AdcpError } from '../../model/errors.ts';
import { claimOf } from '../../model/traceable-ids.ts';
import { selectBuy } from '../../store/media-buys.ts';
import { selectReconciled } from '../../store/reconciled.ts';
import type { Asking } from '../booking/orders.ts';
import { answerAgain, assertSameRequest, stoppedSince } from '../booking/retry-answers.ts';
import { ownsBuy } from '../buys/find.ts';
import { readOrder, reconcilerOf } from '../buys/marked-order.ts';
import { leavesTrace, newBuyId, prefixFor } from '../buys/new-ids.ts';
import type { CreateRequest, UpdateRequest } from '../buys/requests.ts';

type Answer = Record<string, unknown>;

const LOOK_MS = 5000;

/** Stands for any package that this request adds. */
const packageOf = (request: CreateRequest | UpdateRequest): string => prefixFor(request).padEnd(36, '0');

const packageIdsOf = ({ packages }: MediaBuy): string[] => packages.map(({ id }) => id);

/** What would have passed when the request was first sent. */
const isTooLate = ({ wire: { code, field = '' } }: AdcpError): boolean =>
  code === 'CONFLICT' || /(start|end)_time$/.test(field);

async function assertNotOnAdServer({ agent, buyer }: Asking, idEnd: string, asked: string): Promise<void> {
  const use = { advertiser: buyer.advertiser, signal: AbortSignal.timeout(LOOK_MS) };
  const look = async (): Promise<string | undefined> => {
    const orders = await useAdServerFor(agent, 'reconciler', use, (server, call) =>
      reconcilerOf(server).findOrders(call, idEnd),
    );
    for (const order of orders.filter(({ stopped }) => !stopped)) {
      const { lines } = await readOrder(agent, use.signal, order);
      const buy = await selectBuy(agent.db, order.buyId);
      const lost = lines.filter(({ packageId }) => !buy?.packages.some(({ id }) => id === packageId));
      if (lost.some(({ packageId, state }) => state !== 'stopped' && claimOf(packageId) === claimOf(asked)))
        return order.buyId;
    }
    return undefined;
  };
  const buyId = await look().catch((err: unknown) => {
    agent.log.warn({ err }, 'Could not look on the ad server for an earlier try of a refused request.');
  });
  if (buyId)
    throw new AdcpError(
      'IDEMPOTENCY_IN_FLIGHT',
      `This idempotency_key has already booked, on media buy ${buyId}, whose record the seller has yet to recover. Send the same request later, and not with a new key.`,
      { retry_after: 900 },
    );
}

async function answerCreate(
  asking: Asking,
  request: CreateRequest,
  late: boolean,
): Promise<Answer | undefined> {
  const { agent, buyer, origin } = asking;
  const [buyId, asked] = [newBuyId(agent, buyer, request), packageOf(request)];
  const [decided] = await selectReconciled(agent.db, { buyId });
  if (decided?.outcome === 'stopped') throw stoppedSince(decided.id);
  const buy = decided && (await selectBuy(agent.db, decided.id));
  if (!buy || !ownsBuy(buyer, buy)) {
    if (late) await assertNotOnAdServer(asking, claimOf(buyId), asked);
    return undefined;
  }
  assertSameRequest(buy.id, asked, packageIdsOf(buy));
  return answerAgain(buy, origin.version);
}

async function answerUpdate(
  asking: Asking,
  request: UpdateRequest,
  late: boolean,
): Promise<Answer | undefined> {
  const buy = request.new_packages?.length && (await selectBuy(asking.agent.db, request.media_buy_id));
  if (!buy || !ownsBuy(asking.buyer, buy)) return undefined;
  const asked = packageOf(request);
  const added = packageIdsOf(buy).filter((id) => claimOf(id) === claimOf(asked));
  assertSameRequest(buy.id, asked, added);
  if (added.length === request.new_packages?.length) return answerAgain(buy, asking.origin.version, added);
  if (late) await assertNotOnAdServer(asking, buy.id, asked);
  return undefined;
}

const inPlaceOfRefusal =
  <Request>(answer: (asking: Asking, request: Request, late: boolean) => Promise<Answer | undefined>) =>
  async (asking: Asking, request: Request, error: unknown): Promise<Answer> => {
    const found =
      error instanceof AdcpError &&
      leavesTrace(asking.agent, asking.buyer) &&
      (await answer(asking, request, isTooLate(error)));
    if (!found) throw error;
    return found;
  };

/** Each gives what the request booked before a restore, or throws its refusal on. */
export const unlessCreated = inPlaceOfRefusal(answerCreate);
export const unlessAdded = inPlaceOfRefusal(answerUpdate);
