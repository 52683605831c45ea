import { z } from 'zod';
import type { ChainedEntry } from '../../model/audit.ts';
import { searchEntries } from '../../store/audit-search.ts';
import { csvLine } from '../http/csv.ts';
import { writeAndWait } from '../http/write.ts';
import { flag, instant, kindList, pageOf, paging, reference } from './fields.ts';
import { route } from './route.ts';

const EXPORT_BATCH = 1000;

const filter = {
  kind: kindList.optional(),
  operation: reference.optional(),
  principal: reference.optional(),
  success: flag.optional(),
  mediaBuyId: reference.optional(),
  traceId: reference.optional(),
  from: instant.optional(),
  to: instant.optional(),
};
const cursor = z
  .string()
  .regex(/^\d{1,15}$/, 'must be the "next" of a page')
  .transform(Number)
  .optional();

const COLUMNS: Record<string, (entry: ChainedEntry) => string | number | boolean | undefined> = {
  seq: ({ seq }) => seq,
  id: ({ id }) => id,
  time: ({ time }) => time,
  tenant: ({ tenant }) => tenant,
  kind: ({ kind }) => kind,
  operation: ({ operation }) => operation,
  principal_id: ({ principal }) => principal.id,
  principal_name: ({ principal }) => principal.name,
  adapter: ({ adapter }) => adapter,
  success: ({ success }) => success,
  error: ({ error }) => error,
  details: ({ details }) => JSON.stringify(details),
  trace_id: ({ traceId }) => traceId,
};
const lineOf = (entry: ChainedEntry): string => csvLine(Object.values(COLUMNS).map((cell) => cell(entry)));

export const auditRoutes = {
  'GET /audit': route(
    'Viewer',
    { ...filter, ...paging, cursor },
    async ({ agent }, { cursor: before, limit, ...wanted }) =>
      pageOf(await searchEntries(agent.db, { ...wanted, before }, limit + 1), limit, ({ seq }) =>
        String(seq),
      ),
  ),

  'GET /audit.csv': route('Viewer', filter, async ({ agent, response, principal }, wanted) => {
    let batch = await searchEntries(agent.db, wanted, EXPORT_BATCH);
    agent.audit.note({ operation: 'audit.exported', principal, details: { filter: wanted } });
    // The byte-order mark makes Excel read it as UTF-8.
    response.attachment(`${agent.config.name}-audit.csv`).write(`\uFEFF${csvLine(Object.keys(COLUMNS))}`);
    while (batch.length > 0 && !response.destroyed) {
      if (agent.closing.aborted) return void response.destroy();
      await writeAndWait(response, batch.map(lineOf).join(''));
      batch = await searchEntries(agent.db, { ...wanted, before: batch.at(-1)?.seq }, EXPORT_BATCH);
    }
    response.end();
  }),
};
