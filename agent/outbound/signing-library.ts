// The only part of @adcp/sdk that ships. Import this module on demand: the bundler keeps just what it names.
export { signWebhook } from '@adcp/sdk/signing/client';
export { RequestSignatureError, verifyRequestSignature } from '@adcp/sdk/signing/server';
