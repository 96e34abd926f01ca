import type { Paths } from '../../common/paths';
import type { Log } from './log';
import type { Settings } from './settings';
import type { Store } from './store/store';
import type { ZellijAccess } from './zellij-access';

/** What every feature of the hub stands on. */
export interface Core {
  paths: Paths;
  log: Log;
  store: Store;
  settings: Settings;
  zellij: ZellijAccess;
}
