import type { Received } from '../support/receiver.ts';

const plain = (attributes: any[]) =>
  Object.fromEntries(attributes.map(({ key, value }) => [key, Object.values(value)[0]]));

/** The spans that an OTLP receiver got, each with its attributes and its resource's as plain objects. */
export const spansIn = (received: Received[]): any[] =>
  received
    .flatMap(({ json }) => json.resourceSpans)
    .flatMap(({ resource, scopeSpans }) =>
      scopeSpans
        .flatMap(({ spans }: any) => spans)
        .map((span: any) => ({
          ...span,
          attributes: plain(span.attributes),
          resource: plain(resource.attributes),
        })),
    );
