const REPORT_EVERY_MS = 10_000;
const WAITING = 'Still waiting.';

export interface Progress {
  /** It has to rise with each report. */
  progress: number;
  message: string;
}

/** Reports on `work` until it ends, since a client may abort a call that is silent for long. */
export async function withProgress<T>(
  send: (report: Progress) => void,
  work: (onObstacle: (text: string) => void) => Promise<T>,
): Promise<T> {
  let progress = 0;
  let message = WAITING;
  const report = () => send({ progress: ++progress, message });
  const timer = setInterval(report, REPORT_EVERY_MS);
  try {
    return await work((obstacle) => {
      message = obstacle;
      report();
    });
  } finally {
    clearInterval(timer);
  }
}
