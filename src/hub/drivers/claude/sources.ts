export const MOD = 'mod';
export const STATUS_FILE = 'status-file';
export const TRANSCRIPT = 'transcript';

export const sources = {
  [MOD]: 'Messages can only be typed, and the time at which a usage limit is lifted is not known.',
  [STATUS_FILE]: 'Where the mod does not run either, the screen has to tell whether it is working or waiting.',
  [TRANSCRIPT]: 'Where hooks do not run either, there are no replies, and a dialog shows only what fits in the pane.',
};
