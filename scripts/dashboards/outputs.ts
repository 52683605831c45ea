import { renderDashboard } from './dashboard.ts';
import { fleet } from './fleet.ts';
import { operator } from './operator.ts';
import { tenant } from './tenant.ts';

/** The text of each dashboard, by its path in the repository. */
export const dashboardFiles = (): [path: string, text: string][] =>
  [fleet, tenant, operator].map((plan) => [
    `charts/avails/files/dashboards/${plan.name.toLowerCase()}.json`,
    renderDashboard(plan),
  ]);
