import assert from 'node:assert/strict';
import type { AdServer, AdvertiserCall } from '../../agent/model/ad-server/contract.ts';

/** Reads a buy that serves by its marker, and then stops a creative, a line and the order. */
export async function useReconciler({ reconciler }: AdServer<any>, call: AdvertiserCall, buyId: string) {
  assert.ok(reconciler);
  const [order] = await reconciler.findOrders(call, buyId.slice(-20));
  assert.ok(order);
  assert.ok((await reconciler.listOrders(call)).some(({ orderId }) => orderId === order.orderId));
  await reconciler.readAdvertiserName(call, order);
  await reconciler.readCreatives(call, order);
  const line = (await reconciler.readLines(call, order)).find(({ creatives }) => creatives.length > 0);
  assert.ok(line);
  await reconciler.stop(call, order, { lineId: line.lineId, creativeId: line.creatives[0]!.id });
  await reconciler.stop(call, order, { lineId: line.lineId });
  await reconciler.stop(call, order);
}
