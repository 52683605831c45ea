import { raiseFindings } from './finding.ts';
import { checkPairs } from './pairs.ts';
import { readObjects } from './read.ts';
import { sortObjects } from './resources.ts';
import type { Resources } from './resources.ts';

/** The one way in which `validate` and `dev` read files. Throws with every fault, by file, line and field. */
export async function loadResources(paths: string[]): Promise<Resources> {
  const read = await readObjects(paths);
  const { resources, findings } = sortObjects(read.objects);
  raiseFindings([...read.findings, ...findings]);
  if (Object.values(resources).every((found: Map<string, unknown>) => found.size === 0))
    throw new Error(`No Tenant or AdapterConfig is in ${paths.join(', ')}.`);
  raiseFindings(await checkPairs(resources));
  return resources;
}
