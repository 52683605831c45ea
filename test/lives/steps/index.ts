import type { Scene, Step } from '../scene.ts';
import * as adServer from './ad-server.ts';
import * as buyers from './buyers.ts';
import * as configuration from './configuration.ts';
import * as staff from './staff.ts';

/** How often each is tried. One that cannot be done now gives its turn away, so those that answer another weigh more. */
const WEIGHTS: [Step, number][] = [
  [buyers.book, 6],
  [buyers.changeBudget, 9],
  [buyers.raiseOldPrice, 8],
  [buyers.moveBudget, 5],
  [buyers.changeBid, 12],
  [buyers.changeDates, 5],
  [buyers.changeTargeting, 1],
  [buyers.pause, 2],
  [buyers.resume, 8],
  [buyers.cancel, 1.5],
  [buyers.addPackage, 3],
  [buyers.swapCreative, 2],
  [buyers.reviseCreative, 1],
  [buyers.readReport, 5],
  [staff.review, 14],
  [staff.reviewLate, 1],
  [staff.handOff, 60],
  [staff.pause, 1.5],
  [staff.resume, 4],
  [staff.cancel, 0.4],
  [staff.credit, 1.5],
  [staff.suspend, 4],
  [staff.approveForDisabled, 0.7],
  [adServer.passTime, 16],
  [adServer.sweep, 5],
  [adServer.restate, 2],
  [adServer.omitDay, 0.7],
  [adServer.stopLine, 4],
  [adServer.resumeLine, 4],
  [adServer.moveLine, 4],
  [adServer.resizeLine, 1],
  [adServer.beginOutage, 2.5],
  [adServer.endOutage, 14],
  [configuration.changeZone, 2.5],
  [configuration.changeThreshold, 0.5],
  [configuration.changeProduct, 2.5],
  [configuration.leave, 2],
  [configuration.comeBack, 12],
];
const TOTAL = WEIGHTS.reduce((total, [, weight]) => total + weight, 0);

export async function anyStep(scene: Scene): Promise<string> {
  for (;;) {
    let drawn = scene.random.next() * TOTAL;
    const words = await WEIGHTS.find(([, weight]) => (drawn -= weight) < 0)?.[0](scene);
    if (words) return words;
  }
}
