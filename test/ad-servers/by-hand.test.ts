import { expect, test, vi } from 'vitest';
import { SYSTEM } from '../../agent/model/audit.ts';
import { decideApproval } from '../../agent/sales/booking/decide.ts';
import { enterDelivery } from '../../agent/sales/delivery/enter.ts';
import { selectApprovals } from '../../agent/store/approvals.ts';
import { dayOf } from '../../index.ts';
import { startTestAgent } from '../support/agent.ts';
import { ACCOUNT, banner, displayPackage, order, write } from '../support/buyer.ts';
import { adOperations } from './ad-operations.ts';
import { displayProduct } from './display-product.ts';

const spot = {
  creative_id: 'banner',
  name: 'Radio spot',
  format_kind: 'audio_hosted',
  assets: {
    audio_main: { asset_type: 'audio', url: 'https://cdn.acmeoutdoor.example/spot.mp3', duration_ms: 30_000 },
  },
};

test.for([
  {
    adapterConfig: { manual: { adServerName: 'AdButler' } },
    product: displayProduct({ placements: ['Front page'] }),
    creative: banner(),
    filesOf: (line: any) => line.creatives.map(({ mediaUrl }: any) => mediaUrl),
    file: banner().assets.image_main.url,
  },
  {
    adapterConfig: { triton: { team: 'Direct sales' } },
    product: {
      ...displayProduct({ stations: ['WHBR-FM'] }),
      formats: [{ kind: 'audio_hosted', durationSeconds: 30 }],
    },
    creative: spot,
    filesOf: (line: any) => line.adGroups.flatMap(({ adUnits }: any) => adUnits.map(({ file }: any) => file)),
    file: spot.assets.audio_main.url,
  },
])(
  '[adapters.hand-off] with $adapterConfig, a buyer is told of each step only once a person has entered it',
  async ({ adapterConfig, product, creative, filesOf, file }) => {
    await using seller = await startTestAgent({ adapterConfig, tenant: { products: [product] } });
    const { agent } = seller;
    const { probe, person } = adOperations(filesOf);
    const waiting = () => selectApprovals(agent.db, { status: 'waiting', kind: 'handOff' }, 10);
    const finish = async (answer: any) => {
      expect(answer.status).toBe('submitted');
      const { id, title, details } = await vi.waitUntil(async () => (await waiting())[0], 30_000);
      await decideApproval(agent, id, {
        by: SYSTEM,
        approve: true,
        ids: person({ title, ...(details as any) }),
      });
      const task = () => seller.call('get_task_status', { task_id: answer.task_id, include_result: true });
      await expect.poll(task).toMatchObject({ status: 'completed' });
      return (await task()).result;
    };

    const { media_buy_id, packages } = await finish(
      await seller.call('create_media_buy', order({ packages: [displayPackage()] })),
    );
    const [{ package_id }] = packages;
    const update = async (changes: object) =>
      finish(await seller.call('update_media_buy', write({ media_buy_id, ...changes })));
    expect(probe.holdings(media_buy_id).lines).toMatchObject([{ serving: false, goal: 400_000 }]);

    await update({ packages: [{ package_id, budget: 10_000, creatives: [creative] }] });
    expect(probe.holdings(media_buy_id).lines).toMatchObject([
      { serving: true, goal: 800_000, creativeIds: [file] },
    ]);

    const day = dayOf(Date.now(), agent.config.timeZone);
    await enterDelivery(agent, SYSTEM, media_buy_id, [
      { packageId: package_id, day, impressions: 800, spend: 10 },
    ]);
    const report = await seller.call('get_media_buy_delivery', {
      account: ACCOUNT,
      media_buy_ids: [media_buy_id],
    });
    expect(report.media_buy_deliveries[0].totals).toMatchObject({ impressions: 800, spend: 10 });

    await update({ canceled: true });
    expect([probe.holdings(media_buy_id).lines, await waiting()]).toMatchObject([[{ serving: false }], []]);
  },
);
