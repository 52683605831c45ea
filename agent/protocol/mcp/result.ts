import type { Outcome } from '../dispatch.ts';

/** The fields of a `tools/call` result, as JSON text. The answer goes as text too, for clients that read only that. */
export function resultFields({ body, error }: Outcome): string {
  const json = JSON.stringify(body);
  const content = `"content":[{"type":"text","text":${JSON.stringify(json)}}]`;
  return `${content},"structuredContent":${json}${error ? ',"isError":true' : ''}`;
}
