import { generateKeyPairSync, sign, X509Certificate } from 'node:crypto';

const hex = (digits: string) => Buffer.from(digits, 'hex');

/** One DER value, of up to 255 bytes. */
function der(tag: number, ...contents: Buffer[]) {
  const body = Buffer.concat(contents);
  return Buffer.concat([
    Buffer.from(body.length < 128 ? [tag, body.length] : [tag, 0x81, body.length]),
    body,
  ]);
}

const sequence = (...contents: Buffer[]) => der(0x30, ...contents);
const utcTime = (ms: number) =>
  der(0x17, Buffer.from(`${new Date(ms).toISOString().replaceAll(/\D/g, '').slice(2, 14)}Z`));

/** A day's self-signed certificate for 127.0.0.1. Node cannot make one, and a fresh machine may have no openssl. */
export function loopbackCertificate() {
  const { publicKey, privateKey } = generateKeyPairSync('ed25519');
  const ed25519 = sequence(hex('06032b6570'));
  const name = sequence(der(0x31, sequence(hex('0603550403'), der(0x0c, Buffer.from('test')))));
  const alternativeName = sequence(hex('0603551d11'), der(0x04, sequence(der(0x87, hex('7f000001')))));
  const versionAndSerial = hex('a003020102020101');
  const signed = sequence(
    versionAndSerial,
    ed25519,
    name,
    sequence(utcTime(Date.now() - 60_000), utcTime(Date.now() + 86_400_000)),
    name,
    publicKey.export({ type: 'spki', format: 'der' }),
    der(0xa3, sequence(alternativeName)),
  );
  const certificate = sequence(signed, ed25519, der(0x03, hex('00'), sign(null, signed, privateKey)));
  return {
    cert: new X509Certificate(certificate).toString(),
    key: privateKey.export({ type: 'pkcs8', format: 'pem' }),
  };
}
