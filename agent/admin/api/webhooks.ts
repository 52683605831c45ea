import { z } from 'zod';
import { CHANNELS } from '../../model/message.ts';
import { retryDelivery } from '../../outbox/index.ts';
import { transaction } from '../../store/database.ts';
import { selectDeliveries } from '../../store/outbox.ts';
import { Problem } from '../http/problem.ts';
import { pageOf, paging, reference } from './fields.ts';
import { route } from './route.ts';

export const webhookRoutes = {
  'GET /webhooks': route(
    'Viewer',
    {
      ...paging,
      state: z.enum(['pending', 'delivered', 'dead']).optional(),
      channel: z.enum(CHANNELS).optional(),
      mediaBuyId: reference.optional(),
    },
    async ({ agent }, { cursor, limit, ...filter }) =>
      pageOf(
        await selectDeliveries(agent.db, { ...filter, before: cursor }, limit + 1),
        limit,
        ({ id }) => id,
      ),
  ),

  'POST /webhooks/:id/retry': route('Admin', { id: reference }, ({ agent, record }, { id }) =>
    transaction(agent.db, async (tx) => {
      if (!(await retryDelivery(agent, tx, id)))
        throw new Problem(409, 'Only a delivery that has been given up on can be retried.');
      await record(tx, 'webhook.retried', { deliveryId: id, summary: id });
    }),
  ),
};
