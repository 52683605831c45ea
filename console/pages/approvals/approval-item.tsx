import type { ReactNode } from 'react';
import type { ApprovalKind, ApprovalView, Money } from '../../../agent/admin/types.ts';
import { queryString } from '../../api.ts';
import { moneyText } from '../../format.ts';
import { Link } from '../../navigation.tsx';
import { Icon } from '../../parts/icon.tsx';
import type { IconName } from '../../parts/icon.tsx';
import { Empty } from '../../parts/states.tsx';
import { Time } from '../../parts/time.tsx';

export const KINDS: Record<ApprovalKind, { title: string; icon: IconName }> = {
  mediaBuy: { title: 'New buy', icon: 'chart' },
  change: { title: 'Change', icon: 'pencil' },
  creative: { title: 'Creative', icon: 'image' },
  handOff: { title: 'Hand-off', icon: 'clipboard' },
};

export function titleOf({ kind, title, details }: ApprovalView): string {
  const { budget, previousBudget, brand } = details as {
    budget?: Money;
    previousBudget?: Money;
    brand?: string;
  };
  if (kind === 'mediaBuy' && budget) return `${moneyText(budget)} for ${brand}`;
  if (kind === 'change' && budget && previousBudget && budget.amount !== previousBudget.amount)
    return `${moneyText(previousBudget)} → ${moneyText(budget)} for ${brand}`;
  return kind === 'creative' && typeof details.name === 'string' ? details.name : title;
}

interface ItemProps {
  approval: ApprovalView;
  current?: boolean;
  filters?: object;
}

export function ApprovalItem({ approval, current, filters }: ItemProps): ReactNode {
  const { id, kind, status, advertiserName, sandbox, createdAt } = approval;
  return (
    <li>
      <Link
        className="item"
        to={`/approvals${queryString({ ...filters, id })}`}
        aria-current={current || undefined}
      >
        <span className={status === 'waiting' ? 'disc warn' : 'disc plain'}>
          <Icon name={KINDS[kind].icon} />
        </span>
        <div className="clipped">
          <strong>{titleOf(approval)}</strong>
          <small>
            {KINDS[kind].title} · {advertiserName}
            {sandbox && ' · sandbox'}
          </small>
        </div>
        <small>
          <Time at={createdAt} as="ago" />
        </small>
      </Link>
    </li>
  );
}

export const NothingWaiting = (): ReactNode => (
  <Empty icon="check" title="Nothing is waiting">
    Buys, changes, creatives and hand-offs that need a person appear here.
  </Empty>
);
