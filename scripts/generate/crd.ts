import { stringify } from 'yaml';
import { API_GROUP } from '../../crds/fields.ts';
import type { Kind } from './kinds.ts';
import { toStructural } from './structural-schema.ts';

export function renderCrd({ kind, plural, shortNames, description, schema, columns }: Kind): string {
  const crd = {
    apiVersion: 'apiextensions.k8s.io/v1',
    kind: 'CustomResourceDefinition',
    metadata: { name: `${plural}.${API_GROUP}` },
    spec: {
      group: API_GROUP,
      scope: 'Namespaced',
      names: {
        kind,
        listKind: `${kind}List`,
        plural,
        singular: kind.toLowerCase(),
        shortNames,
        categories: ['avails'],
      },
      versions: [
        {
          name: 'v1',
          served: true,
          storage: true,
          subresources: { status: {} },
          additionalPrinterColumns: columns,
          schema: { openAPIV3Schema: { ...toStructural(schema), description } },
        },
      ],
    },
  };
  // Kubernetes reads YAML 1.1, in which more words need quotes.
  const yaml = stringify(crd, { version: '1.1', aliasDuplicateObjects: false, lineWidth: 0 });
  return `# Generated from the schemas in crds/ by "npm run generate". Do not edit.\n${yaml}`;
}
