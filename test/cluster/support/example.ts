import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseAllDocuments } from 'yaml';
import { ROOT } from './images.ts';

export const EXAMPLE = join(ROOT, 'examples/tenant.yaml');

const [adapter, tenant] = parseAllDocuments(readFileSync(EXAMPLE, 'utf8')).map((document) => document.toJS());

export const EXAMPLE_SPEC = tenant.spec;

export const exampleAdapter = (
  namespace: string,
  name = adapter.metadata.name,
  spec: object = adapter.spec,
) => ({
  ...adapter,
  metadata: { namespace, name },
  spec,
});

export const exampleTenant = (namespace: string, name: string, changes: object = {}) => ({
  ...tenant,
  metadata: { namespace, name },
  spec: { ...tenant.spec, ...changes },
});
