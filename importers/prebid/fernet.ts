import { createDecipheriv, createHmac } from 'node:crypto';

/** Opens a Fernet token (github.com/fernet/spec) of any age. Undefined when the key is not the one that made it. */
export function openFernet(token: string, key: string): string | undefined {
  const [bytes, keys] = [Buffer.from(token, 'base64url'), Buffer.from(key.trim(), 'base64url')];
  const [signed, signature] = [bytes.subarray(0, -32), bytes.subarray(-32)];
  if (!createHmac('sha256', keys.subarray(0, 16)).update(signed).digest().equals(signature)) return undefined;
  const decipher = createDecipheriv('aes-128-cbc', keys.subarray(16), signed.subarray(9, 25));
  return Buffer.concat([decipher.update(signed.subarray(25)), decipher.final()]).toString();
}
