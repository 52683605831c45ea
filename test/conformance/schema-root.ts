import { cpSync, mkdirSync, mkdtempDisposableSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ComplyTestControllerResponseSchema } from '@adcp/sdk/schemas';
import { z } from 'zod';
import { SCHEMA_ROOT } from '../support/adcp-schemas.ts';

/**
 * The SDK's schemas for a version, with the one that its package leaves out. Without it, the runner fails every
 * seller on each check of the test controller's answers. The runner's own zod schema for them stands in.
 */
export function completeSchemaRoot(version: string) {
  const folder = mkdtempDisposableSync(join(tmpdir(), 'avails-schemas-'));
  cpSync(join(SCHEMA_ROOT, version.replace(/\.\d+$/, '')), folder.path, { recursive: true });
  const path = 'compliance/comply-test-controller-response.json';
  const schema = z.toJSONSchema(ComplyTestControllerResponseSchema, {
    target: 'draft-7',
    io: 'input',
    reused: 'ref',
    unrepresentable: 'any',
  });
  mkdirSync(join(folder.path, 'compliance'), { recursive: true });
  writeFileSync(join(folder.path, path), JSON.stringify({ ...schema, $id: `/schemas/${version}/${path}` }));
  return folder;
}
