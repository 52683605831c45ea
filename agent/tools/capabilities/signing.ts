import type { VerifierCapability } from '@adcp/sdk/signing/server';
import type { Agent } from '../../agent.ts';

export type SigningSettings = NonNullable<Agent['config']['auth']['requestSigning']>;

const isRpcMethod = (operation: string): boolean => operation.includes('/');

export function signingCapability({ contentDigest, requiredFor }: SigningSettings): VerifierCapability {
  return {
    supported: true,
    covers_content_digest: contentDigest === 'Required' ? 'required' : 'either',
    required_for: requiredFor.filter((operation) => !isRpcMethod(operation)),
    protocol_methods_required_for: requiredFor.filter(isRpcMethod),
  };
}
