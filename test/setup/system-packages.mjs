import { existsSync } from 'node:fs';
import { runQuietly, say, SetupError, which } from './shell.mjs';

const linux = process.platform === 'linux';

/** Debian's name for each package, and how to tell that its contents are there on any system. */
const isPresent = {
  'build-essential': () => which('cc') && which('c++') && which('make'),
  bsdutils: () => which('script'),
  'chromium-headless-shell': () => findChromium(),
  fish: () => which('fish'),
  'fonts-dejavu-core': () => !existsSync('/etc/debian_version') || existsSync('/usr/share/fonts/truetype/dejavu'),
  git: () => which('git'),
  iproute2: () => !linux || findIp(),
  'libkrb5-dev': () => !linux || existsSync('/usr/include/gssapi/gssapi.h'),
  perl: () => which('perl'),
  'pkg-config': () => which('pkg-config'),
  procps: () => which('ps'),
  python3: () => which('python3'),
  zsh: () => which('zsh'),
};

export const findIp = () => which('ip', `${process.env.PATH}:/usr/sbin:/sbin`);

/** The whole browser takes far more processor time, so it counts only where the other cannot be installed. */
export function findChromium() {
  const whole = canInstallPackages() ? [] : ['chromium', 'chromium-browser', 'google-chrome'];
  return process.env.CHROMIUM_PATH ?? ['chromium-headless-shell', ...whole].map((name) => which(name)).find(Boolean);
}

export const canInstallPackages = () => process.getuid?.() === 0 && which('apt-get') !== undefined;

export async function ensureSystemPackages(names) {
  const missing = names.filter((name) => !isPresent[name]());
  if (missing.length === 0) return;
  if (!canInstallPackages()) {
    throw new SetupError(
      `Install these system packages, then run this again. On Debian: sudo apt-get install ${missing.join(' ')}`,
    );
  }
  await aptInstall(missing);
}

export async function aptInstall(names) {
  say(`Installing system packages: ${names.join(', ')}`);
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  await runQuietly('apt-get', ['update'], { env });
  await runQuietly('apt-get', ['install', '--yes', '--no-install-recommends', ...names], { env });
}
