import type { ComponentType, ReactNode } from 'react';
import type { IconName } from '../parts/icon.tsx';
import { Page } from '../parts/page.tsx';
import { AdServer } from './ad-server/ad-server.tsx';
import { Advertiser } from './advertisers/advertiser.tsx';
import { Advertisers } from './advertisers/advertisers.tsx';
import { Approvals } from './approvals/approvals.tsx';
import { AuditLog } from './audit-log.tsx';
import { Inventory } from './inventory.tsx';
import { MediaBuy } from './media-buys/media-buy.tsx';
import { MediaBuys } from './media-buys/media-buys.tsx';
import { Overview } from './overview/overview.tsx';
import { NEW_PRODUCT, NewProduct, Product } from './products/product.tsx';
import { Products } from './products/products.tsx';
import { Reconcile } from './reconcile/reconcile.tsx';
import { Users } from './users.tsx';
import { Webhooks } from './webhooks.tsx';

interface Section {
  path: string;
  title: string;
  icon: IconName;
  /** Begins a group in the navigation. */
  heading?: string;
  List: ComponentType;
  Detail?: ComponentType<{ id: string }>;
}

export const SECTIONS: Section[] = [
  { path: '', title: 'Overview', icon: 'overview', List: Overview },
  { path: 'approvals', title: 'Approvals', icon: 'approve', List: Approvals },
  { path: 'media-buys', title: 'Media buys', icon: 'chart', List: MediaBuys, Detail: MediaBuy },
  { heading: 'Selling', path: 'products', title: 'Products', icon: 'tag', List: Products, Detail: Product },
  { path: 'inventory', title: 'Inventory', icon: 'layers', List: Inventory },
  { path: 'advertisers', title: 'Advertisers', icon: 'building', List: Advertisers, Detail: Advertiser },
  { heading: 'System', path: 'ad-server', title: 'Ad server', icon: 'server', List: AdServer },
  { path: 'reconcile', title: 'Reconcile', icon: 'clipboard', List: Reconcile },
  { path: 'webhooks', title: 'Webhooks', icon: 'send', List: Webhooks },
  { path: 'users', title: 'Users', icon: 'person', List: Users },
  { path: 'audit', title: 'Audit log', icon: 'shield', List: AuditLog },
];

export function pageAt(path: string, id: string | undefined): ReactNode {
  const section = SECTIONS.find((candidate) => candidate.path === path);
  if (`/${path}` === NEW_PRODUCT) return <NewProduct />;
  if (section && id === undefined) return <section.List />;
  if (section?.Detail && id) return <section.Detail id={decodeURIComponent(id)} />;
  return <Page title="There is no such page" back={{ to: '/', title: 'Overview' }} />;
}
