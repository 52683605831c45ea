import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { parseAllDocuments, stringify } from 'yaml';
import { parseObjects } from '../../cli/files/documents.ts';
import { loadResources } from '../../cli/files/load.ts';
import { valueIn } from '../../cli/files/secret.ts';
import { ROOT, scratchFolder } from '../support/cli.ts';

const example = readFileSync(join(ROOT, 'examples/tenant.yaml'), 'utf8').replace('Acme Outdoor', 'Acmé 户外');
const objects = parseAllDocuments(example).map((document) => document.toJS());
const folder = scratchFolder();
afterAll(() => folder[Symbol.dispose]());

const load = (content: string | Uint8Array) => loadResources([folder.write('t.yaml', content)]);

async function meaningOf(content: string | Uint8Array) {
  const { Tenant, AdapterConfig } = await load(content);
  return [...Tenant.values(), ...AdapterConfig.values()].map(({ resource }) => resource);
}

const complaintAbout = (content: string | Uint8Array) =>
  load(content).then(
    () => 'accepted',
    (error) => error.message.replaceAll(`${folder.path}/`, ''),
  );

const lineOf = (text: string, part: string) => text.slice(0, text.indexOf(part)).split('\n').length;
const utf16 = () => Buffer.from(`\ufeff${example}`, 'utf16le');

describe('[files.saved-any-way] the same result as the clean file', () => {
  test.each<[string, string | Uint8Array]>([
    ['a byte-order mark', `\ufeff${example}`],
    ['a mark on each joined file', `\ufeff${example.replace('---\n', '---\n\ufeff')}`],
    ['UTF-16LE', utf16()],
    ['UTF-16BE', utf16().swap16()],
    ['CRLF', example.replaceAll('\n', '\r\n')],
    ['empty documents', `---\n---\n# nothing\n---\n${example}---\n`],
    ['a List', stringify({ apiVersion: 'v1', kind: 'List', items: objects })],
    ['JSON', JSON.stringify({ apiVersion: 'v1', kind: 'List', items: objects }, null, '\t')],
    ['a field left empty', example.replace('  approvals:', '  outbound:\n  approvals:')],
    ['other kinds', `apiVersion: v1\nkind: Namespace\nmetadata: { name: ads }\n---\n${example}`],
    [
      'anchors and a merge',
      example
        .replace('- { id: cpm-usd, model: cpm,', '- &cpm { id: cpm-usd, model: cpm,')
        .replace('{ kind: image, width: 300', '&image { kind: image, width: 300')
        .replace('{ kind: image, width: 728', '{ <<: *image, width: 728')
        .replace('currency: USD\n', 'currency: &usd USD\n')
        .replace('currency: USD, floorPrice', 'currency: *usd, floorPrice'),
    ],
  ])('%s', async (_, content) => {
    const [clean, variant] = [await meaningOf(example), await meaningOf(content)];
    expect(variant).toEqual(clean);
    expect(variant[0]).toMatchObject({ spec: { advertisers: [{ name: 'Acmé 户外' }, {}] } });
  });
});

describe('[files.fault-is-named] the file, line, field and cause', () => {
  test.each([
    ['[US, CA]', '[US, NO]', 'spec.products[0].countries[1]: YAML reads NO as the boolean false'],
    [
      'id: acme',
      'id: 0123',
      'spec.advertisers[0].id: YAML reads 0123 as the number 83, and this must be text',
    ],
    ['timeZone:', 'timezone:', 'spec.timezone: unknown field; did you mean "timeZone"?'],
    [
      'floorPrice: 18',
      'floorPrice: 18, minSpent: 1',
      'pricing[0].minSpent: unknown field; did you mean "minSpend"?',
    ],
    [
      'name: harbor-news',
      'lables: {}\n  name: harbor-news',
      'metadata.lables: unknown field; did you mean "labels"?',
    ],
    ['approvals:', 'limts:\n  approvals:', 'spec.limts: unknown field'],
    ['12.50', '12,50', 'a comma ends a value here'],
    ['12.50', '"12.50"', 'fixedPrice: must be a number, not the text "12.50"'],
    [': Guaranteed', ': guaranteed', 'not "guaranteed"; did you mean "Guaranteed"?'],
    ['America/New_York', 'Eastern', 'spec.timeZone: must be an IANA time zone'],
    ['America/New_York', '"+01:00"', 'spec.timeZone: must be an IANA time zone'],
    ['id: trial', 'id: "acme"', 'spec.advertisers[1].id: "acme" is already the id of an earlier entry'],
    ['channels: [olv]', 'visibleTo: [acne]', 'visibleTo[0]: "acne" is not the id of any of spec.advertisers'],
    ['channels: [olv]', 'inventoryProfile: x', 'inventoryProfile: "x" is not the id of any'],
    ['channels: [olv]', 'adServer: { nope: 1 }', 'spec.products[1].adServer.nope: unknown field'],
    [
      'approvals:',
      'outbound: { allowedCIDRs: [10.0.0.0/33] }\n  approvals:',
      'allowedCIDRs[0]: must be a CIDR',
    ],
    ['approvals:', 'url: https://a.example/mcp\n  approvals:', 'spec.url: must be an origin'],
    ['name: harbor-news', 'name: 7-news', "metadata.name: a Tenant's name becomes the Service NAME-agent"],
    [
      'name: harbor-news',
      'name: harbor.news',
      "metadata.name: a Tenant's name becomes the Service NAME-agent",
    ],
    ['    name: simulator', '    name: simulater', 'did you mean "default/simulator"?'],
    ['spec:\n  mock: {}', 'spec: \n  mock:', 'spec: set exactly one of mock, googleAdManager'],
    ['kind: Tenant', 'kind: Tennant', 'did you mean "Tenant"?'],
    ['dev/v1\nkind: Tenant', 'dev/v2\nkind: Tenant', 'apiVersion: must be avails.dev/v1'],
    ['  timeZone', '  displayName: Twice\n  timeZone', 'This field is given twice'],
    ['  timeZone', '\ttimeZone', 'Tabs are not allowed'],
    ['  timeZone: ', '  timeZone:\u00a0', 'no-break space'],
    ['Acmé 户外', '{{ .Values.name }} Inc', 'template'],
  ])('%j typed as %j', async (from, to, complaint) => {
    const text = example.replace(from, to);
    const message = await complaintAbout(text);
    expect(message).toContain(complaint);
    expect(message).toMatch(new RegExp(`^t\\.yaml:${lineOf(example, from)}:\\d+: `));
  });

  test('a product that its ad server cannot book', async () => {
    expect(await complaintAbout(example.replace('mock: {}', 'triton: { team: Audio }'))).toContain(
      'spec.products[0].formats[0].kind: The triton adapter cannot book image',
    );
  });

  test('a code page', async () => {
    expect(await complaintAbout(Buffer.from(example.replace(' 户外', ''), 'latin1'))).toContain(
      `t.yaml:${lineOf(example, 'Acmé')}:1: This line is not UTF-8`,
    );
  });

  test('a fault inside a List, and every other fault with it', async () => {
    const text = stringify({ apiVersion: 'v1', kind: 'List', items: objects })
      .replace('displayName', 'displayNme')
      .replace('maxDailySpend: 50000', 'maxDailySpend: -1');
    expect((await complaintAbout(text)).split('\n')).toEqual([
      expect.stringContaining('spec.displayName: is required'),
      expect.stringMatching(`^t.yaml:${lineOf(text, 'displayNme')}:`),
      expect.stringMatching(`^t.yaml:${lineOf(text, 'maxDailySpend')}:.*must be at least 0`),
    ]);
  });

  test('one resource twice, and no resource at all', async () => {
    expect(await complaintAbout(`${example}---\n${example}`)).toContain(
      'Tenant default/harbor-news is already at t.yaml:',
    );
    expect(await complaintAbout('# nothing\n')).toBe('No Tenant or AdapterConfig is in t.yaml.');
  });
});

describe('[files.as-kubectl-reads] a file means what it means to the cluster', () => {
  // The right-hand sides are what `kubectl annotate --local -o json` makes of the left.
  test.each([
    ['[NO, no, nO, y, N, on, Off, True]', [false, false, 'nO', true, false, true, false, true]],
    ['[010, 08, 0o10, 0x1F, 0b11, -010, +5, 1_000]', [8, 8, 8, 31, 3, -8, 5, 1000]],
    ['[1e3, .5, 1., 12.50, 1_0.5]', [1000, 0.5, 1, 12.5, 10.5]],
    ['[1:30, 2026-01-01, 1.2.3, 1e, _1, .]', ['1:30', '2026-01-01', '1.2.3', '1e', '_1', '.']],
  ])('%s', (written, meant) => {
    expect(parseObjects('t.yaml', written).objects[0]?.value).toEqual(meant);
  });

  test('a field that kubectl would lose to a later merge is refused', async () => {
    const text = example
      .replace('{ kind: image, width: 300', '&image { kind: image, width: 300')
      .replace('width: 728, height: 90', 'width: 728, <<: *image');
    expect(await complaintAbout(text)).toContain('merges in after it. Put "<<" first.');
  });

  test("a Secret's stringData wins over its data, and a bad value is not printed", async () => {
    const secret = (fields: string) => `apiVersion: v1\nkind: Secret\nmetadata: { name: s }\n${fields}\n`;
    const { Secret } = await load(secret('data: { a: b25l, b: b25l }\nstringData: { b: two }'));
    expect(['a', 'b', 'c'].map((key) => valueIn(Secret.get('default/s')!.resource, key))).toEqual([
      'one',
      'two',
      undefined,
    ]);
    expect(await complaintAbout(secret('data: { a: hunter-2 }'))).toBe(
      't.yaml:4:9: data.a: must be base64; plain text goes under stringData',
    );
  });
});
