import type { JobKind } from '../../jobs/job.ts';
import type { ConversionEvent, EventSource } from '../../model/audience.ts';
import { DAY_MS } from '../../model/calendar.ts';
import { AdcpError } from '../../model/errors.ts';
import { takesConversions, usableBy } from '../../sales/accounts/audiences.ts';
import { deleteEvents, insertEvents, selectEventSourcesById } from '../../store/event-sources.ts';
import type { Call, Tool } from '../tool.ts';
import { handOver } from './hand-over.ts';

const KEPT_DAYS = 90;
const BATCH = 5000;

async function findSource({ agent, buyer }: Call, id: string): Promise<EventSource> {
  const all = await selectEventSourcesById(agent.db, buyer.advertiser.id, [id]);
  const [source, other] = buyer.account ? usableBy(all, buyer.account.id, buyer.sandbox).values() : all;
  if (!source)
    throw new AdcpError('REFERENCE_NOT_FOUND', `There is no event source ${id}.`, {
      field: 'event_source_id',
    });
  if (other)
    throw new AdcpError(
      'ACCOUNT_AMBIGUOUS',
      `Several accounts have an event source ${id}. Name the account.`,
      { field: 'account' },
    );
  return source;
}

function faultOf(
  { details }: EventSource,
  event: ConversionEvent,
): { code: string; message: string } | undefined {
  const { event_types: types, allowed_domains: domains } = details;
  if (types && !types.includes(event.event_type))
    return { code: 'INVALID_EVENT_TYPE', message: `This source does not send ${event.event_type}.` };
  const host = URL.parse(event.event_source_url ?? '')?.hostname;
  if (host && domains && !domains.some((domain) => `.${host}`.endsWith(`.${domain.toLowerCase()}`)))
    return { code: 'INVALID_REQUEST', message: `${host} is not among the source's allowed_domains.` };
  return undefined;
}

export const logEvent: Tool<{
  event_source_id: string;
  test_event_code?: string;
  events: ConversionEvent[];
}> = {
  name: 'log_event',
  description:
    'Reports conversions from a source made with sync_event_sources. An event that is sent again counts once.',
  writes: true,
  offeredTo: takesConversions,
  async run(call, { event_source_id: id, test_event_code: testing, events }) {
    const source = await findSource(call, id);
    const sound = events.filter((event) => !faultOf(source, event));
    const failures = events.flatMap((event) => {
      const fault = faultOf(source, event);
      return fault ? [{ event_id: event.event_id, ...fault }] : [];
    });
    const kept = testing === undefined ? sound : [];
    if (kept.length > 0)
      await handOver(call, 'logEvents', source.sandbox || call.buyer.sandbox, (server, use) =>
        server.logEvents!(use, { id, accountId: source.accountId }, kept),
      );
    return call.commit(async (tx) => {
      const repeats = kept.length - (await insertEvents(tx, source, kept));
      const warning =
        testing === undefined
          ? repeats > 0 && `${repeats} had been logged already.`
          : 'Test events are checked, and not kept.';
      return {
        events_received: events.length,
        events_processed: sound.length,
        partial_failures: failures.length > 0 ? failures : undefined,
        warnings: warning ? [warning] : undefined,
        sandbox: source.sandbox || undefined,
      };
    });
  },
};

export const forgetEvents: JobKind = {
  name: 'forget-conversion-events',
  everySeconds: (agent) => (takesConversions(agent) ? 86_400 : undefined),
  async run({ db }, { signal }) {
    const before = new Date(Date.now() - KEPT_DAYS * DAY_MS);
    while ((await deleteEvents(db, before, BATCH)) === BATCH) signal.throwIfAborted();
  },
};
