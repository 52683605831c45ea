export interface OwnerReference {
  apiVersion: string;
  kind: string;
  name: string;
  uid: string;
  controller?: boolean;
  blockOwnerDeletion?: boolean;
}

export interface Address {
  name: string;
  namespace?: string;
}

/** An object as a client writes it. */
export interface Manifest {
  metadata: Address & {
    labels?: Record<string, string>;
    annotations?: Record<string, string>;
    ownerReferences?: OwnerReference[];
    resourceVersion?: string;
  };
}

export interface ManagedFields {
  manager: string;
  operation: 'Apply' | 'Update';
  subresource?: string;
  fieldsV1?: object;
}

/** An object as the API server returns it. */
export interface Stored {
  metadata: Manifest['metadata'] & {
    namespace: string;
    uid: string;
    resourceVersion: string;
    generation?: number;
    deletionTimestamp?: string;
    finalizers?: string[];
    managedFields?: ManagedFields[];
  };
}

export interface Kind {
  apiVersion: string;
  kind: string;
  plural: string;
}

export const keyOf = ({ namespace, name }: Address): string => `${namespace}/${name}`;

export function addressOf(key: string): Required<Address> {
  const [namespace = '', name = ''] = key.split('/');
  return { namespace, name };
}

export function pathOf({ apiVersion, plural }: Kind, { namespace, name }: Partial<Address>): string {
  const root = apiVersion.includes('/') ? '/apis' : '/api';
  const scope = namespace ? `/namespaces/${encodeURIComponent(namespace)}` : '';
  return `${root}/${apiVersion}${scope}/${plural}${name ? `/${encodeURIComponent(name)}` : ''}`;
}

/** Leases and events take exactly six fractional digits. */
export const microTime = (time = new Date()): string => time.toISOString().replace('Z', '000Z');
