import type { EventSource } from '../../model/audience.ts';
import { principalOf } from '../../model/audit.ts';
import { AdcpError } from '../../model/errors.ts';
import { sameJson } from '../../model/json.ts';
import type { Body } from '../../model/json.ts';
import { takesConversions } from '../../sales/accounts/audiences.ts';
import { deleteEventSource, saveEventSource, selectEventSources } from '../../store/event-sources.ts';
import { takeTurn } from '../../store/lock.ts';
import type { Call, Tool } from '../tool.ts';
import { checkIds, ownerOf } from './synced-list.ts';

type Entry = { event_source_id: string } & EventSource['details'];

const describe = ({ agent }: Call, { id, details }: EventSource, action: string): Body => ({
  event_source_id: id,
  name: details.name,
  event_types: details.event_types,
  action_source: details.action_source,
  surface: details.surface,
  managed_by: 'buyer',
  action,
  setup: {
    snippet_type: 'server_only',
    snippet: JSON.stringify({
      name: 'log_event',
      arguments: { event_source_id: id, idempotency_key: 'A_NEW_UUID', events: [] },
    }),
    instructions: `There is no pixel. From your server, call log_event at ${agent.url}/mcp with the events filled in.`,
  },
});

export const syncEventSources: Tool<{ event_sources?: Entry[]; delete_missing?: boolean }> = {
  name: 'sync_event_sources',
  description:
    "Declares the sources of an account's conversion events, for log_event and for optimization goals. " +
    'With no event_sources, it lists those that the account has.',
  writes: true,
  offeredTo: takesConversions,
  run: (call, { event_sources: given, delete_missing: deleteRest }) =>
    call.commit(async (tx) => {
      if (deleteRest && !given)
        throw new AdcpError('INVALID_REQUEST', 'delete_missing needs event_sources.', {
          field: 'event_sources',
        });
      const owner = ownerOf(call);
      await takeTurn(tx, `event sources:${owner.advertiserId}`);
      const existing = await selectEventSources(tx, owner);
      const ids = (given ?? []).map((entry) => entry.event_source_id);
      checkIds(ids, deleteRest ? [] : existing, 'event_sources', 'event_source_id');
      const outcomes: [EventSource, string][] = [
        ...(given ?? []).map(({ event_source_id: id, ...described }): [EventSource, string] => {
          const stored = existing.find((source) => source.id === id);
          const details = { ...stored?.details, ...described };
          return [
            { ...owner, id, details },
            !stored ? 'created' : sameJson(stored.details, details) ? 'unchanged' : 'updated',
          ];
        }),
        ...existing
          .filter(({ id }) => !ids.includes(id))
          .map((source): [EventSource, string] => [source, deleteRest ? 'deleted' : 'unchanged']),
      ];
      for (const [source, action] of outcomes) {
        if (action === 'unchanged') continue;
        await (action === 'deleted' ? deleteEventSource(tx, source) : saveEventSource(tx, source));
        await call.agent.audit.record(tx, {
          operation: `event_source.${action}`,
          principal: principalOf(call.buyer.advertiser),
          details: { summary: source.id, eventSourceId: source.id, ...owner },
        });
      }
      return {
        event_sources: outcomes.map(([source, action]) => describe(call, source, action)),
        sandbox: owner.sandbox || undefined,
      };
    }),
};
